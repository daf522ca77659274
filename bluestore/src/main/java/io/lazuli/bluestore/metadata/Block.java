package io.lazuli.bluestore.metadata;

import io.lazuli.device.Blocks;

/** The device's block, for offsets within an object, which fit an {@code int}. */
public final class Block {
  public static final int BYTES = Blocks.BLOCK_BYTES;
  public static final int SHIFT = Integer.numberOfTrailingZeros(BYTES);

  private Block() {}

  public static int roundDown(int offset) {
    return (int) Blocks.roundDown(offset);
  }

  public static int roundUp(int offset) {
    return (int) Blocks.roundUp(offset);
  }
}
