package io.lazuli.bluestore.balance;

/**
 * What the {@link Balancer} works within.
 *
 * @param totalBytes the most that the whole process should hold resident
 * @param othersCeilingBytes the most that all but the caches can come to
 * @param floorBytes what each cache may keep in any case, beyond what is pinned in it
 */
public record MemoryBounds(long totalBytes, long othersCeilingBytes, long floorBytes) {
  /** Returns a setting lowered to 90% of a cgroup's limit, which also counts the kernel's share. */
  public static long within(long settingBytes, long limitBytes) {
    return Math.min(settingBytes, limitBytes / 10 * 9);
  }

  /**
   * Returns what the caches may hold together while the rest of the process holds so much. They
   * borrow half of what the rest could still take. The other half absorbs a burst of requests until
   * they have shrunk.
   */
  long cacheBytes(long othersBytes, long limitBytes) {
    long total = within(totalBytes, limitBytes);
    long headroom = total / 32 + Math.max(0, Math.min(total, othersCeilingBytes) - othersBytes) / 2;
    return Math.max(0, total - othersBytes - headroom);
  }
}
