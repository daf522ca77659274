package io.lazuli.tools.status;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * Makes counters of sums that can fall. A PG counts its traffic from zero whenever its OSDs change;
 * Prometheus would take the pool's smaller sum for a restart, and all of it for new traffic.
 */
final class RisingTotals {
  private record Key(String pool, String field) {}

  private record Total(long lastSum, long value) {}

  private final Map<Key, Total> totals = new HashMap<>();

  /** The first sum that was seen, and every rise since. */
  long of(String pool, String field, long sum) {
    return totals.merge(
            new Key(pool, field),
            new Total(sum, sum),
            (old, fresh) -> new Total(sum, old.value + Math.max(0, sum - old.lastSum)))
        .value;
  }

  void retainPools(Set<String> pools) {
    totals.keySet().removeIf(key -> !pools.contains(key.pool));
  }
}
