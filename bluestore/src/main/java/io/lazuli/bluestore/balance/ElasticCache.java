package io.lazuli.bluestore.balance;

/** A cache outside the heap whose size the {@link Balancer} sets, from a thread of its own. */
public interface ElasticCache {
  /**
   * How a cache is being used.
   *
   * @param heldBytes its memory now
   * @param pinnedBytes the part of that which it cannot evict
   * @param trafficBytes all that it has served or taken in since it was made
   */
  record Use(long heldBytes, long pinnedBytes, long trafficBytes) {}

  Use use();

  /** Evicts down to the size, and stays within it. */
  void resize(long maxBytes);
}
