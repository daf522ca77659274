package io.lazuli.protocol.frame;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.function.IntFunction;

/** Collects a run of bytes that may come in several reads. */
final class Gatherer {
  private final IntFunction<ByteBuf> allocator;
  private ByteBuf buffer = Unpooled.EMPTY_BUFFER;
  private int missing;

  Gatherer(IntFunction<ByteBuf> allocator) {
    this.allocator = allocator;
  }

  /** Takes from {@code in} until {@code length} bytes are held, and says whether they are. */
  boolean fill(ByteBuf in, int length) {
    if (length > 0 && buffer.capacity() == 0) {
      buffer = allocator.apply(length);
      missing = length;
    }
    int taken = Math.min(missing, in.readableBytes());
    if (taken > 0) {
      buffer.writeBytes(in, taken);
      missing -= taken;
    }
    return missing == 0;
  }

  /** What has been gathered; valid until {@link #reset}. */
  ByteBuf bytes() {
    return buffer;
  }

  boolean isStarted() {
    return buffer.capacity() > 0;
  }

  int missing() {
    return missing;
  }

  /** A retained, empty view of the room that is left. */
  ByteBuf lendRoom() {
    return buffer.retainedSlice(buffer.writerIndex(), missing).clear();
  }

  void filledDirectly(int count) {
    buffer.writerIndex(buffer.writerIndex() + count);
    missing -= count;
  }

  void reset() {
    buffer.release();
    buffer = Unpooled.EMPTY_BUFFER;
    missing = 0;
  }
}
