package io.lazuli.monitor.placement;

import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.PgOverride;
import io.lazuli.protocol.map.Pool;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/** One pool's PGs on its OSDs, as the balancer moves them about. */
final class PoolLoad {
  private final OsdMap map;
  private final Pool pool;
  private final RuleReach reach;
  private final Map<Integer, Double> surplus = new HashMap<>();
  private final Map<Integer, Set<Integer>> seedsByOsd = new HashMap<>();
  private final Map<Integer, List<PgOverride.Remap>> changedRemaps = new HashMap<>();
  private final NavigableSet<Integer> lightestFirst =
      new TreeSet<>(
          Comparator.comparingDouble(this::surplusOf).thenComparing(Comparator.naturalOrder()));

  PoolLoad(OsdMap map, Pool pool) {
    this.map = map;
    this.pool = pool;
    this.reach = RuleReach.of(map, pool.crushRule());
    for (PgId pg : pool.pgs()) {
      map.homes(pg).forEach(osd -> seedsOn(osd).add(pg.seed()));
    }
    reach.shares(pool).forEach((osd, share) -> surplus.put(osd, seedsOn(osd).size() - share));
    lightestFirst.addAll(surplus.keySet());
  }

  /** How many more of this pool's PGs an OSD holds than its share; negative for fewer. */
  double surplusOf(int osd) {
    return surplus.getOrDefault(osd, 0.0);
  }

  /** The pool's OSDs by ascending surplus; a live view. */
  NavigableSet<Integer> osds() {
    return lightestFirst;
  }

  /** Moves one PG, if the rule allows that for any. Undoing an earlier move comes first. */
  boolean moveOne(int from, int to) {
    for (boolean undoOnly : new boolean[] {true, false}) {
      for (int seed : seedsOn(from)) {
        List<PgOverride.Remap> remaps = remapsOf(seed);
        if ((!undoOnly || remaps.contains(new PgOverride.Remap(to, from)))
            && tryMove(seed, remaps, from, to)) {
          return true;
        }
      }
    }
    return false;
  }

  void writeTo(OsdMapEditor editor) {
    changedRemaps.forEach(
        (seed, remaps) -> {
          PgId pg = new PgId(pool.id(), seed);
          editor.putOverride(pg, editor.override(pg).withRemaps(remaps));
        });
  }

  private boolean tryMove(int seed, List<PgOverride.Remap> remaps, int from, int to) {
    List<Integer> wanted = homes(seed, remaps);
    wanted.replaceAll(osd -> osd == from ? to : osd);
    if (!reach.allows(wanted)) {
      return false;
    }
    List<PgOverride.Remap> changed = new ArrayList<>(remaps);
    int origin =
        remaps.stream()
            .filter(remap -> remap.to() == from)
            .mapToInt(PgOverride.Remap::from)
            .findFirst()
            .orElse(from);
    changed.remove(new PgOverride.Remap(origin, from));
    if (origin != to) {
      changed.add(new PgOverride.Remap(origin, to));
    }
    // Substitutions apply in order, so some permutations cannot be expressed.
    if (!homes(seed, changed).equals(wanted)) {
      return false;
    }
    changedRemaps.put(seed, changed);
    seedsOn(from).remove(seed);
    seedsOn(to).add(seed);
    shift(from, -1);
    shift(to, 1);
    return true;
  }

  private List<Integer> homes(int seed, List<PgOverride.Remap> remaps) {
    List<Integer> homes = new ArrayList<>(map.crushChoice(pool, seed));
    remaps.forEach(remap -> remap.applyTo(homes));
    return homes;
  }

  private List<PgOverride.Remap> remapsOf(int seed) {
    return changedRemaps.getOrDefault(seed, map.override(new PgId(pool.id(), seed)).remaps());
  }

  private void shift(int osd, int pgs) {
    lightestFirst.remove(osd);
    surplus.merge(osd, (double) pgs, Double::sum);
    lightestFirst.add(osd);
  }

  private Set<Integer> seedsOn(int osd) {
    return seedsByOsd.computeIfAbsent(osd, unused -> new LinkedHashSet<>());
  }
}
