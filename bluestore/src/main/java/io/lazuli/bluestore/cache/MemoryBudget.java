package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import java.lang.management.ManagementFactory;
import java.util.List;

/**
 * The one memory setting of an OSD's process, and its shares. The JVM enforces the heap's and the
 * direct buffers' through {@link #jvmFlags}, and RocksDB its own. The rest is left for the JVM's
 * code, classes, threads and collector.
 *
 * @param totalBytes the most that the whole process should hold resident
 */
public record MemoryBudget(long totalBytes) {
  public static final long MIN_BYTES = 256L << 20;
  public static final MemoryBudget DEFAULT = new MemoryBudget(1L << 30);

  private static final long JVM_OWN_BYTES = 128L << 20;

  public MemoryBudget {
    if (totalBytes < MIN_BYTES) {
      throw new StoreException(
          Reason.INVALID,
          "the memory setting is " + totalBytes + " bytes; an OSD needs at least " + MIN_BYTES);
    }
  }

  /** Returns this budget, lowered to 90% of the cgroup's limit or the machine's memory. */
  public MemoryBudget withinSystemLimit() {
    if (ManagementFactory.getOperatingSystemMXBean()
        instanceof com.sun.management.OperatingSystemMXBean system) {
      return within(system.getTotalMemorySize());
    }
    return this;
  }

  MemoryBudget within(long limitBytes) {
    return new MemoryBudget(Math.max(MIN_BYTES, Math.min(totalBytes, limitBytes / 10 * 9)));
  }

  public long heapBytes() {
    return share(38);
  }

  /** Returns the share for payloads on their way between socket and device. */
  public long directBytes() {
    return share(42);
  }

  /** Returns the share that RocksDB's memtables and block cache divide by demand. */
  public long rocksDbBytes() {
    return share(20);
  }

  /** Returns the most heap that the object cache takes, while nothing else wants it. */
  public long cacheBytes() {
    return Math.min(heapBytes(), Runtime.getRuntime().maxMemory()) * 2 / 5;
  }

  /** Returns how much accepted transactions may hold before {@code submit} waits. */
  public long queueBytes() {
    return Math.min(64L << 20, directBytes() / 4);
  }

  /** Returns the flags with which a JVM keeps to this budget. */
  public List<String> jvmFlags() {
    return List.of(
        "-Xmx" + (heapBytes() >> 20) + "m",
        "-XX:MaxDirectMemorySize=" + (directBytes() >> 20) + "m");
  }

  private long share(int percent) {
    return (totalBytes - JVM_OWN_BYTES) / 100 * percent;
  }
}
