package io.lazuli.monitor.command.osd;

import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.PgCensus;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.protocol.map.OsdFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.PgCounters.Counter;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Works out whether stopping or destroying OSDs, or changing placement, would hurt. */
final class Safety {
  private Safety() {}

  /** The PGs that would not serve clients without some OSDs. */
  static List<PgId> pgsStoppedWithout(Set<Integer> osds, ClusterView view) {
    List<PgId> stopped = new ArrayList<>();
    for (Pool pool : view.map().pools()) {
      view.census().pgsOf(pool).stream()
          .filter(pg -> !Collections.disjoint(pg.acting(), osds) && !survives(pg, pool, osds))
          .forEach(pg -> stopped.add(pg.pg()));
    }
    return stopped;
  }

  /** Why an OSD's data may still be needed. */
  static Optional<String> objectionToDestroying(OsdInfo osd, ClusterView view) {
    PgCensus census = view.census();
    if (osd.has(OsdFlag.NEW)) {
      return Optional.empty();
    }
    long mapped =
        census.pgs().stream()
            .filter(pg -> pg.acting().contains(osd.id()) || pg.up().contains(osd.id()))
            .count();
    if (mapped > 0) {
      return Optional.of("osd." + osd.id() + " has " + mapped + " pgs mapped to it");
    }
    int unclean = census.uncleanCount();
    return unclean == 0
        ? Optional.empty()
        : Optional.of(
            unclean
                + " pgs are not active+clean, and osd."
                + osd.id()
                + " may hold copies that they need");
  }

  /** Refuses the drafted map, unless confirmed, if it leaves a pool without room for min_size. */
  static void requireRoomForEveryPool(Invocation call) {
    OsdMap next = call.editor().build();
    for (Pool pool : next.pools()) {
      RuleReach after = RuleReach.of(next, pool.crushRule());
      if (after.domainCount()
          < Math.min(pool.minSize(), RuleReach.of(call.map(), pool.crushRule()).domainCount())) {
        call.requireConfirmation(
            "pool '"
                + pool.name()
                + "' could stop serving: afterwards its min_size needs "
                + after.shortfall(pool.minSize()));
      }
    }
  }

  /** While a PG recovers, nobody here knows which of its OSDs are complete; assume the worst. */
  private static boolean survives(PgStats pg, Pool pool, Set<Integer> stopping) {
    long remaining =
        pg.acting().stream()
            .filter(osd -> osd != Placement.NONE && !stopping.contains(osd))
            .count();
    boolean isRecovering =
        pg.is(PgState.RECOVERING)
            || pg.is(PgState.RECOVERY_WAIT)
            || pg.counters().get(Counter.OBJECTS_UNFOUND) > 0;
    return pg.is(PgState.ACTIVE) && !isRecovering && remaining >= pool.minSize();
  }
}
