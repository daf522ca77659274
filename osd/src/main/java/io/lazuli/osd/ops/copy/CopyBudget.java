package io.lazuli.osd.ops.copy;

import io.lazuli.osd.object.Limits;
import java.util.concurrent.atomic.AtomicLong;

/** The memory that all copies in one OSD may hold at once. Any thread may use it. */
public final class CopyBudget {
  private final AtomicLong availableBytes = new AtomicLong(Limits.REQUEST_WORK_BYTES);

  public CopyBudget() {}

  boolean tryReserve(long bytes) {
    return availableBytes.getAndUpdate(
            available -> available >= bytes ? available - bytes : available)
        >= bytes;
  }

  void release(long bytes) {
    availableBytes.addAndGet(bytes);
  }
}
