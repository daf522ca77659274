package io.lazuli.device;

/** The 4 KiB unit in which all space is allocated and all I/O is done. */
public final class Blocks {
  public static final int BLOCK_BYTES = 4096;

  private Blocks() {}

  public static boolean isAligned(long bytes) {
    return (bytes & (BLOCK_BYTES - 1)) == 0;
  }

  public static long roundDown(long bytes) {
    return bytes & -BLOCK_BYTES;
  }

  public static long roundUp(long bytes) {
    return roundDown(bytes + BLOCK_BYTES - 1);
  }
}
