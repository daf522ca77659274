package io.lazuli.bluestore.cache;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryPoolMXBean;
import java.lang.management.MemoryType;
import java.lang.management.MemoryUsage;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * How large the cache may be now. It gives way when the rest of the process, such as many PGs or
 * connections, needs the heap, and grows back when that need passes.
 */
final class CacheLimit {
  private static final long REVIEW_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int COMFORTABLE_HEAP_PERCENT = 65;

  private final long maxBytes;
  private final long heapBytes;
  private final LongSupplier liveHeapBytes;
  private volatile long bytes;
  private volatile long reviewedAt = System.nanoTime();
  private long lastLiveBytes;

  CacheLimit(long maxBytes) {
    this(maxBytes, Runtime.getRuntime().maxMemory(), CacheLimit::heapAfterLastCollection);
  }

  CacheLimit(long maxBytes, long heapBytes, LongSupplier liveHeapBytes) {
    this.maxBytes = maxBytes;
    this.heapBytes = heapBytes;
    this.liveHeapBytes = liveHeapBytes;
    this.bytes = maxBytes;
  }

  long bytes() {
    return bytes;
  }

  void reviewIfDue() {
    if (System.nanoTime() - reviewedAt > REVIEW_NANOS) {
      reviewedAt = System.nanoTime();
      review();
    }
  }

  /** Acts once on each new measurement: an old one does not show the last change's effect. */
  synchronized void review() {
    long live = liveHeapBytes.getAsLong();
    if (live != lastLiveBytes) {
      lastLiveBytes = live;
      long spare = heapBytes / 100 * COMFORTABLE_HEAP_PERCENT - live;
      bytes = Math.max(maxBytes / 16, Math.min(maxBytes, bytes + spare));
    }
  }

  /** Only the old generation supports a usage threshold, and only it shows lasting demand. */
  private static long heapAfterLastCollection() {
    long sum = 0;
    for (MemoryPoolMXBean pool : ManagementFactory.getMemoryPoolMXBeans()) {
      if (pool.getType() == MemoryType.HEAP && pool.isUsageThresholdSupported()) {
        MemoryUsage usage = pool.getCollectionUsage();
        sum += usage == null ? 0 : usage.getUsed();
      }
    }
    return sum;
  }
}
