package io.lazuli.monitor.osds;

import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.PgCensus;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.monitor.state.Draft;
import io.lazuli.protocol.map.ClusterPolicy;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.map.pool.Quota;
import io.lazuli.protocol.report.OsdStats;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgCounters.Counter;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Turns the OSDs' statistics into the flags that stop backfill and clients' writes. */
public final class Fullness {
  private static final Map<OsdFlag, PoolFlag> POOL_FLAGS =
      Map.of(
          OsdFlag.NEARFULL,
          PoolFlag.NEARFULL,
          OsdFlag.BACKFILLFULL,
          PoolFlag.BACKFILLFULL,
          OsdFlag.FULL,
          PoolFlag.FULL);

  private Fullness() {}

  public static void update(ClusterView view, Draft draft) {
    Map<Integer, OsdFlag> levels = new HashMap<>();
    for (OsdInfo osd : view.map().osds()) {
      Optional<OsdFlag> level =
          levelOf(osd, view.stats().of(osd.id()), view.map().policy().fullRatios());
      level.ifPresent(flag -> levels.put(osd.id(), flag));
      for (OsdFlag flag : POOL_FLAGS.keySet()) {
        boolean wanted = level.equals(Optional.of(flag));
        if (osd.has(flag) != wanted) {
          draft.map().updateOsd(osd.id(), it -> it.withFlag(flag, wanted));
        }
      }
    }
    view.map().pools().forEach(pool -> updatePool(pool, levels, view, draft));
  }

  /** Without a report, as just after an election, the map's word stands. */
  private static Optional<OsdFlag> levelOf(
      OsdInfo osd, OsdStats stats, ClusterPolicy.FullRatios ratios) {
    if (stats.totalBytes() == 0) {
      return POOL_FLAGS.keySet().stream().filter(osd::has).findAny();
    }
    if (stats.full() || stats.utilization() >= ratios.full()) {
      return Optional.of(OsdFlag.FULL);
    }
    if (stats.utilization() >= ratios.backfillFull()) {
      return Optional.of(OsdFlag.BACKFILLFULL);
    }
    return stats.utilization() >= ratios.nearFull()
        ? Optional.of(OsdFlag.NEARFULL)
        : Optional.empty();
  }

  private static void updatePool(
      Pool pool, Map<Integer, OsdFlag> levels, ClusterView view, Draft draft) {
    Set<PoolFlag> wanted = EnumSet.noneOf(PoolFlag.class);
    wanted.addAll(pool.flags());
    wanted.removeAll(POOL_FLAGS.values());
    wanted.remove(PoolFlag.FULL_QUOTA);
    if (!levels.isEmpty()) {
      RuleReach.of(view.map(), pool.crushRule()).weights().keySet().stream()
          .filter(osd -> levels.containsKey(osd) && view.map().isUp(osd))
          .forEach(osd -> wanted.add(POOL_FLAGS.get(levels.get(osd))));
    }
    if (isOverQuota(pool, view.census())) {
      wanted.addAll(List.of(PoolFlag.FULL_QUOTA, PoolFlag.FULL));
    }
    if (!wanted.equals(pool.flags())) {
      draft.map().updatePool(pool.id(), changed -> changed.flags(wanted));
    }
  }

  private static boolean isOverQuota(Pool pool, PgCensus census) {
    PgCounters sum = census.sumOf(pool);
    return pool.quota().isReachedBy(sum.get(Counter.BYTES), sum.get(Counter.OBJECTS))
        || (pool.has(PoolFlag.FULL_QUOTA)
            && !pool.quota().equals(Quota.NONE)
            && !census.knowsAllOf(pool));
  }
}
