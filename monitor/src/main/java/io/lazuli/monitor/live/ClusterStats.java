package io.lazuli.monitor.live;

import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.OsdReport;
import io.lazuli.protocol.report.OsdStats;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The newest report of every OSD and every PG. */
public final class ClusterStats {
  private record OsdEntry(OsdStats stats, long heardAtNanos) {}

  /** The report that an OSD's changes must build on. */
  private record Position(Epoch upFrom, long sequence) {}

  /** A report, and the epoch in which it was found to match the map, if it was. */
  private record PgEntry(PgStats stats, int reporter, Epoch matchedIn) {}

  /**
   * Counting a million PGs takes seconds, so new reports alone get at most this share of the time.
   */
  private static final int RECOUNT_TIME_FRACTION = 10;

  private final LongSupplier clock;
  private final Map<Integer, OsdEntry> osds = new HashMap<>();
  private final Map<PgId, PgEntry> pgs = new HashMap<>();
  private final Map<Integer, Position> completeAt = new HashMap<>();
  private final IoRates rates;
  private long listeningSinceNanos;
  private long peakBacklog;
  private @Nullable PgCensus census;
  private boolean hasNews;
  private long recountAllowedNanos;

  ClusterStats(LongSupplier clock) {
    this.clock = clock;
    this.rates = new IoRates(clock);
    this.listeningSinceNanos = clock.getAsLong();
  }

  /** Takes a report of an OSD that is up, but only for the PGs that it leads in this map. */
  public void accept(OsdReport report, OsdMap map) {
    osds.put(report.osd(), new OsdEntry(report.stats(), clock.getAsLong()));
    Position last = completeAt.remove(report.osd());
    if (report.isWhole() || new Position(report.upFrom(), report.sequence() - 1).equals(last)) {
      completeAt.put(report.osd(), new Position(report.upFrom(), report.sequence()));
    }
    for (PgStats stats : report.pgs()) {
      Placement placement = map.placement(stats.pg());
      if (placement.primary() == report.osd()) {
        Epoch matchedIn = describes(stats, placement, map) ? map.epoch() : Epoch.ZERO;
        PgEntry before = pgs.put(stats.pg(), new PgEntry(stats, report.osd(), matchedIn));
        if (before != null && before.reporter == report.osd()) {
          rates.add(stats.pg().pool(), stats.counters().growthSince(before.stats.counters()));
        }
        hasNews = hasNews || before == null || !before.stats.equals(stats);
      }
    }
  }

  /** Whether a whole report of this OSD has come, and every one since. */
  public boolean isComplete(int osd) {
    return completeAt.containsKey(osd);
  }

  /** Whether this OSD is the last to have reported on a PG, and called it active. */
  boolean isActiveAt(PgId pg, int osd) {
    PgEntry entry = pgs.get(pg);
    return entry != null && entry.reporter == osd && entry.stats.is(PgState.ACTIVE);
  }

  /** Notes a sign of life without statistics. */
  public void heardFrom(int osd) {
    osds.put(osd, new OsdEntry(of(osd), clock.getAsLong()));
  }

  /** After the leader itself was paused, the OSDs' silence means nothing. */
  public void restartSilence() {
    listeningSinceNanos = clock.getAsLong();
  }

  public Duration silenceOf(int osd) {
    OsdEntry entry = osds.get(osd);
    long now = clock.getAsLong();
    long listened = now - listeningSinceNanos;
    return Duration.ofNanos(
        entry == null ? listened : Math.min(listened, now - entry.heardAtNanos));
  }

  /** An OSD's last statistics, or {@link OsdStats#NONE}. */
  public OsdStats of(int osd) {
    OsdEntry entry = osds.get(osd);
    return entry == null ? OsdStats.NONE : entry.stats;
  }

  public IoRates rates() {
    return rates;
  }

  /** Every PG of a map, with the state that can honestly be claimed for it. */
  public PgCensus census(OsdMap map) {
    long start = clock.getAsLong();
    if (census == null
        || !census.epoch().equals(map.epoch())
        || (hasNews && start - recountAllowedNanos >= 0)) {
      pgs.keySet().removeIf(pg -> !map.exists(pg));
      osds.keySet().removeIf(osd -> map.osd(osd).isEmpty());
      List<PgStats> all = new ArrayList<>();
      map.pools().forEach(pool -> pool.pgs().forEach(pg -> all.add(current(map, pool, pg))));
      census = new PgCensus(map, all);
      hasNews = false;
      recountAllowedNanos = start + (clock.getAsLong() - start) * RECOUNT_TIME_FRACTION;
      peakBacklog = census.isAllClean() ? 0 : Math.max(peakBacklog, census.backlog());
    }
    return census;
  }

  /** The done share, from 0 to 1, of the copies that went astray since all was last clean. */
  public double recoveryProgress(OsdMap map) {
    long backlog = census(map).backlog();
    return peakBacklog == 0 ? 1 : 1 - (double) backlog / peakBacklog;
  }

  /** A report from before the PG's OSDs changed must not pass for "clean". */
  private PgStats current(OsdMap map, Pool pool, PgId pg) {
    PgEntry entry = pgs.get(pg);
    if (entry != null && entry.matchedIn.equals(map.epoch())) {
      return entry.stats;
    }
    Placement placement = map.placement(pg);
    if (entry == null) {
      return new PgStats(
          pg,
          Epoch.ZERO,
          Set.of(),
          placement.up(),
          placement.acting(),
          List.of(),
          pool.createdIn(),
          PgStats.Log.EMPTY,
          PgCounters.ZERO,
          PgStats.Scrub.NEVER);
    }
    PgStats last = entry.stats;
    if (describes(last, placement, map)) {
      return last;
    }
    Set<PgState> state = EnumSet.of(placement.hasPrimary() ? PgState.PEERING : PgState.STALE);
    if (last.is(PgState.INCONSISTENT)) {
      state.add(PgState.INCONSISTENT);
    }
    return new PgStats(
        pg,
        last.epoch(),
        state,
        placement.up(),
        placement.acting(),
        List.of(),
        last.lastEpochClean(),
        last.log(),
        last.counters(),
        last.scrub());
  }

  private static boolean describes(PgStats stats, Placement placement, OsdMap map) {
    for (int osd : placement.acting()) {
      if (osd != Placement.NONE && stats.epoch().isBefore(map.osd(osd).orElseThrow().upFrom())) {
        return false;
      }
    }
    return stats.acting().equals(placement.acting()) && stats.up().equals(placement.up());
  }
}
