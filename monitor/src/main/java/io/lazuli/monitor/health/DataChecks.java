package io.lazuli.monitor.health;

import io.lazuli.monitor.health.Findings.Trouble;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.PgCensus;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.report.PgCounters.Counter;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** The health of pools and PGs. */
final class DataChecks {
  private static final Trouble UNAVAILABLE =
      Trouble.warning(
          "PG_AVAILABILITY",
          "Reduced data availability: %d pgs inactive",
          "If this lasts, start the OSDs that the PGs wait for. If one is gone for good, 'ceph osd lost ID' gives up its writes.");
  private static final Trouble DAMAGED =
      Trouble.error(
          "PG_DAMAGED",
          "Possible data damage: %d pgs inconsistent",
          "Run 'ceph pg repair PG'. An object that stays listed has no good copy: write it again or delete it.");
  private static final Trouble UNFOUND =
      Trouble.error(
          "OBJECT_UNFOUND",
          "%d pgs have unfound objects",
          "Start the OSDs that are down; one of them has the newest copy. If their disks are gone, 'ceph pg PG mark_unfound_lost revert' gives it up.");
  private static final Trouble BACKFILL_FULL =
      Trouble.warning(
          "PG_BACKFILL_FULL",
          "Low space hindering backfill: %d pgs backfill_toofull",
          "Delete data or add OSDs.");
  private static final Trouble RECOVERY_FULL =
      Trouble.error(
          "PG_RECOVERY_FULL",
          "Full OSDs blocking recovery: %d pgs recovery_toofull",
          "Delete data or add OSDs.");
  private static final Trouble POOL_FULL =
      Trouble.warning(
          "POOL_FULL",
          "%d pool(s) full",
          "Delete objects, add OSDs, or raise the quota with 'ceph osd pool set-quota'.");
  private static final Trouble UNSATISFIABLE =
      Trouble.warning(
          "POOL_RULE_UNSATISFIABLE",
          "%d pool(s) cannot place all their copies",
          "Add OSDs or mark some in, lower the pool's size, or give it a rule with a smaller failure domain.");

  private DataChecks() {}

  static void run(ClusterView view, Findings findings) {
    checkPgs(view.census(), findings);
    OsdMap map = view.map();
    findings.report(
        POOL_FULL,
        map.pools().stream().filter(pool -> pool.has(PoolFlag.FULL)),
        pool ->
            "pool '"
                + pool.name()
                + "' is full ("
                + (pool.has(PoolFlag.FULL_QUOTA) ? "running out of quota" : "no space")
                + ")");
    Map<Integer, RuleReach> reaches = new HashMap<>();
    Function<Pool, RuleReach> reachOf =
        pool -> reaches.computeIfAbsent(pool.crushRule(), rule -> RuleReach.of(map, rule));
    findings.report(
        UNSATISFIABLE,
        map.pools().stream().filter(pool -> reachOf.apply(pool).domainCount() < pool.size()),
        pool -> "pool '" + pool.name() + "' needs " + reachOf.apply(pool).shortfall(pool.size()));
  }

  private static void checkPgs(PgCensus census, Findings findings) {
    findings.report(
        UNAVAILABLE,
        census.matching(state -> !state.contains(PgState.ACTIVE)).stream(),
        DataChecks::describe);
    findings.report(
        degradation(census),
        inAny(census, PgState.DEGRADED, PgState.UNDERSIZED),
        DataChecks::describe);
    findings.report(
        DAMAGED,
        census.pgs().stream()
            .filter(pg -> pg.is(PgState.INCONSISTENT) || !pg.scrub().damagedObjects().isEmpty()),
        DataChecks::describe);
    findings.report(
        UNFOUND,
        census.pgs().stream().filter(pg -> pg.counters().get(Counter.OBJECTS_UNFOUND) > 0),
        pg ->
            "pg "
                + pg.pg()
                + " has "
                + pg.counters().get(Counter.OBJECTS_UNFOUND)
                + " unfound objects");
    findings.report(BACKFILL_FULL, inAny(census, PgState.BACKFILL_TOOFULL), DataChecks::describe);
    findings.report(RECOVERY_FULL, inAny(census, PgState.RECOVERY_TOOFULL), DataChecks::describe);
  }

  private static Trouble degradation(PgCensus census) {
    String objects =
        census.sum().get(Counter.OBJECTS_DEGRADED) + "/" + census.copies() + " objects degraded";
    return Trouble.warning(
        "PG_DEGRADED",
        "Degraded data redundancy: " + objects + ", %d pgs degraded or undersized",
        "Recovery runs by itself; 'ceph status' shows its progress. Undersized PGs need a down OSD started, or marked out.");
  }

  private static Stream<PgStats> inAny(PgCensus census, PgState... states) {
    return census.matching(state -> !Collections.disjoint(state, List.of(states))).stream();
  }

  private static String describe(PgStats pg) {
    List<String> damaged = pg.scrub().damagedObjects().stream().map(ByteString::printable).toList();
    return "pg %s is %s, acting %s"
            .formatted(pg.pg(), PgState.describe(pg.state()), Placement.describe(pg.acting()))
        + (pg.blockedBy().isEmpty()
            ? ""
            : ", waiting for osds " + Placement.describe(pg.blockedBy()))
        + (damaged.isEmpty() ? "" : ", damaged objects: " + String.join(", ", damaged));
  }
}
