package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Takes a block from a read in flight to the cache. The thread that finishes the read may not wait
 * for the stripe's lock, so it leaves the block here for the lock's next holder.
 */
public final class BlockReservation {
  final Bytes key;
  private volatile @Nullable Bytes block;

  BlockReservation(Bytes key) {
    this.key = key;
  }

  /** Hands over the verified block, or an empty one if the read failed. */
  public void fill(Bytes verified) {
    block = verified;
  }

  @Nullable Bytes block() {
    return block;
  }
}
