package io.lazuli.protocol.map;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * CRUSH's answers, computed on first use. Most epochs only mark OSDs up or down, which CRUSH does
 * not look at, so successive maps share them. Thread-safe.
 */
final class CrushResults {
  private final Map<Long, AtomicReferenceArray<int[]>> byPool = new ConcurrentHashMap<>();

  List<Integer> get(OsdMap map, Pool pool, int seed) {
    AtomicReferenceArray<int[]> results =
        byPool.computeIfAbsent(pool.id(), id -> new AtomicReferenceArray<>(pool.pgCount()));
    int[] osds = results.get(seed);
    if (osds == null) {
      osds = map.crush().select(pool.crushRule(), pool.crushInput(seed), pool.size(), map::weight);
      results.set(seed, osds);
    }
    Integer[] boxed = new Integer[osds.length];
    for (int i = 0; i < osds.length; i++) {
      boxed[i] = osds[i];
    }
    return Arrays.asList(boxed);
  }

  /** The results that the map after {@code base} can go on using. */
  CrushResults stillValidAfter(OsdMap base, OsdMapIncrement change) {
    boolean reweighted =
        change.osds().entrySet().stream()
            .anyMatch(e -> base.weight(e.getKey()) != e.getValue().map(OsdInfo::weight).orElse(0));
    if (reweighted || change.crush().isPresent()) {
      return new CrushResults();
    }
    if (change.pools().isEmpty()) {
      return this;
    }
    CrushResults kept = new CrushResults();
    kept.byPool.putAll(byPool);
    change
        .pools()
        .forEach(
            (id, pool) -> {
              if (!inputs(base.pool(id)).equals(inputs(pool))) {
                kept.byPool.remove(id);
              }
            });
    return kept;
  }

  private static Optional<List<Integer>> inputs(Optional<Pool> pool) {
    return pool.map(
        p -> List.of(p.crushRule(), p.size(), p.pgCount(), p.placementCount(), p.crushInput(0)));
  }
}
