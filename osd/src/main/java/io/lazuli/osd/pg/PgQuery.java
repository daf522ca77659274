package io.lazuli.osd.pg;

import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.PastInterval;
import io.lazuli.osd.copy.PgInfo;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.peering.Peer;
import io.lazuli.osd.peering.Peering;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The document of {@code ceph pg query}, with Ceph's field names. */
final class PgQuery {
  private PgQuery() {}

  static Map<String, Object> of(
      PgInterval pg, PgStats stats, @Nullable Peering peering, @Nullable ActivePrimary active) {
    List<Object> peers = new ArrayList<>();
    Map<String, Object> step = new LinkedHashMap<>();
    if (active != null) {
      active.roster().peers().forEach(peer -> peers.add(describe(peer)));
      active.roster().strays().forEach((stray, info) -> peers.add(describe(stray, info)));
      step.put("name", "Started/Primary/Active");
      step.put("might_have_unfound", stats.blockedBy());
    } else if (peering != null) {
      peering
          .infos()
          .forEach(
              (member, info) -> {
                if (!member.equals(pg.self())) {
                  peers.add(describe(member, info));
                }
              });
      describe(step, peering, stats.blockedBy());
    }
    step.put(
        "past_intervals", pg.copy().timeline().past().stream().map(PgQuery::describe).toList());
    Map<String, Object> query = new LinkedHashMap<>();
    query.put("state", PgState.describe(stats.state()));
    query.put("epoch", stats.epoch().value());
    query.put("up", stats.up());
    query.put("acting", stats.acting());
    query.put("info", ownInfo(pg, stats));
    query.put("peer_info", peers);
    query.put("recovery_state", List.of(step));
    return query;
  }

  private static void describe(Map<String, Object> step, Peering peering, List<Integer> blockedBy) {
    step.put("name", "Started/Primary/Peering/" + peering.step().name().toLowerCase(Locale.ROOT));
    step.put("peering_blocked_by", blockedBy.stream().map(osd -> Map.of("osd", osd)).toList());
    if (peering.step() == Peering.Step.DOWN) {
      step.put("down_osds_we_would_probe", blockedBy);
      step.put(
          "blocked",
          "these OSDs may hold acknowledged writes; start them, or give their data up with"
              + " 'ceph osd lost'");
    }
  }

  private static Map<String, Object> ownInfo(PgInterval pg, PgStats stats) {
    Map<String, Object> history = new LinkedHashMap<>();
    history.put("last_epoch_started", pg.copy().milestones().lastStarted().value());
    history.put("last_epoch_clean", stats.lastEpochClean().value());
    history.put("same_interval_since", pg.since().value());
    history.put("same_primary_since", pg.copy().timeline().primarySince().value());
    Map<String, Object> sums = new LinkedHashMap<>();
    for (PgCounters.Counter counter : PgCounters.Counter.values()) {
      sums.put(counter.field(), stats.counters().get(counter));
    }
    Map<String, Object> figures = new LinkedHashMap<>();
    figures.put("state", PgState.describe(stats.state()));
    figures.put("log_size", stats.log().size());
    figures.put("stats_invalid", !pg.copy().totals().exact());
    figures.put("stat_sum", sums);
    figures.put("blocked_by", stats.blockedBy());
    Map<String, Object> info = new LinkedHashMap<>(Map.of("pgid", pg.copy().id().toString()));
    put(info, pg.copy().info());
    info.put("history", history);
    info.put("stats", figures);
    return info;
  }

  private static Map<String, Object> describe(Peer peer) {
    Map<String, Object> fields = named(peer.member());
    fields.put("last_backfill", peer.position().toString());
    fields.put("num_missing", peer.missing().size());
    return fields;
  }

  private static Map<String, Object> describe(Member member, PgInfo info) {
    Map<String, Object> fields = named(member);
    put(fields, info);
    return fields;
  }

  private static Map<String, Object> describe(PastInterval interval) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("first", interval.first().value());
    fields.put("last", interval.last().value());
    fields.put("acting", interval.acting().stream().map(Member::osd).toList());
    return fields;
  }

  private static Map<String, Object> named(Member member) {
    return new LinkedHashMap<>(Map.of("peer", member.toString().substring("osd.".length())));
  }

  private static void put(Map<String, Object> fields, PgInfo info) {
    fields.put("last_update", info.lastUpdate().toString());
    fields.put("log_tail", info.logTail().toString());
    fields.put("last_backfill", info.backfill().toString());
    fields.put("last_epoch_started", info.lastActivated().value());
  }
}
