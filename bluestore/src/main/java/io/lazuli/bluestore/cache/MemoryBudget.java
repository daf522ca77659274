package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.balance.MemoryBounds;
import io.lazuli.device.memory.ProcessMemory;
import java.util.List;

/**
 * The one memory setting of an OSD's process. The heap, the direct buffers and RocksDB's memtables
 * each have a ceiling, and these fit the setting together. They are not reservations: the caches
 * take what is not in use, and give it back when it is wanted.
 *
 * @param totalBytes the most that the whole process should hold resident
 */
public record MemoryBudget(long totalBytes) {
  public static final long MIN_BYTES = 256L << 20;
  public static final MemoryBudget DEFAULT = new MemoryBudget(1L << 30);

  /** Code, classes, threads and the collector's tables. */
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
    return within(ProcessMemory.SELF.limitBytes());
  }

  MemoryBudget within(long limitBytes) {
    return new MemoryBudget(Math.max(MIN_BYTES, MemoryBounds.within(totalBytes, limitBytes)));
  }

  public long heapBytes() {
    return share(38);
  }

  /** Returns the ceiling for payloads on their way between socket and device. */
  public long directBytes() {
    return share(42);
  }

  /** Returns the ceiling for RocksDB's memtables, which are counted as part of its cache. */
  public long memtableBytes() {
    return share(13);
  }

  public MemoryBounds bounds() {
    return new MemoryBounds(totalBytes, JVM_OWN_BYTES + heapBytes() + directBytes(), share(3));
  }

  /** Returns how much accepted transactions may hold before {@code submit} waits. */
  public long queueBytes() {
    return Math.min(64L << 20, directBytes() / 4);
  }

  /**
   * Returns the flags with which a JVM keeps to this budget. A request of the largest size goes
   * alone through each of several stages, which together pass the ceiling for payloads. That must
   * not end the process, so they may borrow as much as the heap could take.
   */
  public List<String> jvmFlags() {
    return List.of(
        "-Xmx" + (heapBytes() >> 20) + "m",
        "-XX:MaxDirectMemorySize=" + ((directBytes() + heapBytes()) >> 20) + "m");
  }

  private long share(int percent) {
    return (totalBytes - JVM_OWN_BYTES) / 100 * percent;
  }
}
