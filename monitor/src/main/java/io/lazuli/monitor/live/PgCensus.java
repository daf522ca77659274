package io.lazuli.monitor.live;

import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgCounters.Counter;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;

/** All PGs of one map, counted and summed. Immutable. */
public final class PgCensus {
  private final Epoch epoch;
  private final List<PgStats> pgs;
  private final Map<Long, List<PgStats>> byPool = new HashMap<>();
  private final Map<Long, PgCounters> poolSums = new HashMap<>();
  private final Map<Set<PgState>, Integer> states = new HashMap<>();
  private final PgCounters sum;
  private final long copies;

  PgCensus(OsdMap map, List<PgStats> pgs) {
    this.epoch = map.epoch();
    this.pgs = pgs;
    Map<Long, Integer> byStateBits = new HashMap<>();
    for (PgStats pg : pgs) {
      byPool.computeIfAbsent(pg.pg().pool(), pool -> new ArrayList<>()).add(pg);
      byStateBits.merge(Flag.toBits(pg.state()), 1, Integer::sum);
    }
    byStateBits.forEach((bits, count) -> states.put(Flag.fromBits(PgState.class, bits), count));
    byPool.forEach(
        (pool, members) ->
            poolSums.put(pool, PgCounters.sum(members.stream().map(PgStats::counters).toList())));
    this.sum = PgCounters.sum(poolSums.values());
    this.copies =
        map.pools().stream()
            .mapToLong(pool -> sumOf(pool).get(Counter.OBJECTS) * pool.size())
            .sum();
  }

  Epoch epoch() {
    return epoch;
  }

  /** In the order of their ids. */
  public List<PgStats> pgs() {
    return pgs;
  }

  public List<PgStats> pgsOf(Pool pool) {
    return byPool.getOrDefault(pool.id(), List.of());
  }

  public List<PgStats> matching(Predicate<Set<PgState>> state) {
    return count(state) == 0
        ? List.of()
        : pgs.stream().filter(pg -> state.test(pg.state())).toList();
  }

  public int count(Predicate<Set<PgState>> state) {
    return states.entrySet().stream()
        .filter(e -> state.test(e.getKey()))
        .mapToInt(Map.Entry::getValue)
        .sum();
  }

  /** How many PGs are in each state, such as "active+clean"; the commonest first. */
  public Map<String, Integer> countsByState() {
    Map<String, Integer> counts = new LinkedHashMap<>();
    states.entrySet().stream()
        .map(entry -> Map.entry(PgState.describe(entry.getKey()), entry.getValue()))
        .sorted(
            Map.Entry.<String, Integer>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .forEach(entry -> counts.put(entry.getKey(), entry.getValue()));
    return counts;
  }

  /** How many of a pool's PGs are in each state. */
  public Map<String, Integer> countsByState(Pool pool) {
    Map<Set<PgState>, Integer> bySet = new HashMap<>();
    pgsOf(pool).forEach(pg -> bySet.merge(pg.state(), 1, Integer::sum));
    Map<String, Integer> counts = new TreeMap<>();
    bySet.forEach((state, count) -> counts.put(PgState.describe(state), count));
    return counts;
  }

  /** How many PGs are not both active and clean. */
  public int uncleanCount() {
    return count(state -> !state.contains(PgState.ACTIVE) || !state.contains(PgState.CLEAN));
  }

  public boolean isAllClean() {
    return uncleanCount() == 0;
  }

  /** Whether every PG of a pool has been reported to this leader. */
  public boolean knowsAllOf(Pool pool) {
    return pgsOf(pool).stream().noneMatch(pg -> pg.state().isEmpty());
  }

  public PgCounters sum() {
    return sum;
  }

  public PgCounters sumOf(Pool pool) {
    return poolSums.getOrDefault(pool.id(), PgCounters.ZERO);
  }

  /** How many copies and shards of objects there should be. */
  public long copies() {
    return copies;
  }

  /** The copies that recovery and backfill have yet to make. */
  public long backlog() {
    return sum.get(Counter.OBJECTS_DEGRADED) + sum.get(Counter.OBJECTS_MISPLACED);
  }
}
