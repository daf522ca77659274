package io.lazuli.osd.simulation;

import io.netty.buffer.AbstractByteBufAllocator;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Hands out heap buffers and remembers them, so that one that is never released shows. */
final class CountingAllocator extends AbstractByteBufAllocator {
  private final List<ByteBuf> made = new ArrayList<>();

  long unreleased() {
    return made.stream().filter(buffer -> buffer.refCnt() > 0).count();
  }

  /** Filled with rubbish, as a pooled buffer would be. */
  @Override
  protected ByteBuf newHeapBuffer(int capacity, int maxCapacity) {
    ByteBuf buffer = new UnpooledHeapByteBuf(this, capacity, maxCapacity);
    Arrays.fill(buffer.array(), (byte) 0xdb);
    made.add(buffer);
    return buffer;
  }

  @Override
  protected ByteBuf newDirectBuffer(int capacity, int maxCapacity) {
    return newHeapBuffer(capacity, maxCapacity);
  }

  @Override
  public boolean isDirectBufferPooled() {
    return false;
  }
}
