package io.lazuli.s3.data;

import java.util.concurrent.atomic.AtomicLong;

/** Bounds the memory of all requests together. Nobody waits for it: who finds none makes do. */
public final class MemoryBudget {
  /** Some of the budget, or none. */
  public final class Share implements AutoCloseable {
    private long bytes;

    private Share(long bytes) {
      this.bytes = bytes;
    }

    public boolean isGranted() {
      return bytes > 0;
    }

    @Override
    public void close() {
      free.addAndGet(bytes);
      bytes = 0;
    }
  }

  private final AtomicLong free;

  public MemoryBudget(long bytes) {
    free = new AtomicLong(bytes);
  }

  public Share tryTake(long bytes) {
    long before = free.getAndUpdate(left -> left >= bytes ? left - bytes : left);
    return new Share(before >= bytes ? bytes : 0);
  }
}
