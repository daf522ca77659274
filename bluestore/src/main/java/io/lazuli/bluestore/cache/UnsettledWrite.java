package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.metadata.Block;
import io.lazuli.device.Extent;
import io.netty.buffer.ByteBuf;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Blocks that a transaction has written and the device may not have yet. Reads take them here. */
public final class UnsettledWrite {
  private final int hash;
  private final Extent place;
  private volatile @Nullable ByteBuf data;

  /** Takes over one reference to the data, which is for objects of the given hash. */
  public UnsettledWrite(int hash, Extent place, ByteBuf data) {
    this.hash = hash;
    this.place = place;
    this.data = data;
  }

  public int hash() {
    return hash;
  }

  public Extent place() {
    return place;
  }

  /** Lends the data to the one who will call {@link #settle}. */
  public ByteBuf data() {
    ByteBuf held = data;
    if (held == null) {
      throw new IllegalStateException("the write to " + place + " has settled");
    }
    return held;
  }

  /** Lets go of the data. Writes to the same block must settle oldest first. */
  public synchronized void settle() {
    ByteBuf held = data;
    if (held != null) {
      data = null;
      held.release();
    }
  }

  boolean isSettled() {
    return data == null;
  }

  /** Copies the wanted blocks that are here and not yet {@code filled}, and marks them. */
  synchronized void copyTo(Extent wanted, ByteBuf target, int index, BitSet filled) {
    ByteBuf held = data;
    long end = Math.min(place.end(), wanted.end());
    for (long at = Math.max(place.offset(), wanted.offset());
        held != null && at < end;
        at += Block.BYTES) {
      int position = index + (int) (at - wanted.offset());
      if (!filled.get(position / Block.BYTES)) {
        target.setBytes(
            position, held, held.readerIndex() + (int) (at - place.offset()), Block.BYTES);
        filled.set(position / Block.BYTES);
      }
    }
  }
}
