package io.lazuli.osd.pg;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.BackfillPosition;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.PgLog;
import io.lazuli.osd.log.Totals;
import io.lazuli.osd.peering.Peer;
import io.lazuli.osd.peering.Peering;
import io.lazuli.osd.pipeline.Pipeline;
import io.lazuli.osd.recovery.Recovery;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** A primary's state and numbers in the terms that Ceph's operators know. */
final class PgReport {
  private PgReport() {}

  static PgStats of(PgInterval pg, Peering peering) {
    boolean isNew = pg.copy().milestones().lastStarted().equals(Epoch.ZERO);
    Set<PgState> states = EnumSet.noneOf(PgState.class);
    states.add(
        switch (peering.step()) {
          case DOWN -> PgState.DOWN;
          case INCOMPLETE -> PgState.INCOMPLETE;
          case ACTIVATING -> PgState.ACTIVATING;
          default -> PgState.PEERING;
        });
    addIf(states, PgState.WAIT, peering.step() == Peering.Step.WAIT_LEASE);
    addIf(states, PgState.CREATING, isNew && pg.copy().timeline().past().isEmpty());
    Epoch lastClean = pg.copy().milestones().lastClean();
    return stats(pg, states, new TreeSet<>(peering.blockedBy()), lastClean, contents(pg));
  }

  static PgStats of(PgInterval pg, ActivePrimary active) {
    Recovery recovery = active.recovery();
    Pipeline pipeline = active.pipeline();
    int unfound = active.unfound().size();
    PgCounters counters =
        withShortfall(contents(pg), pg, active)
            .with(PgCounters.Counter.OBJECTS_UNFOUND, unfound)
            .with(PgCounters.Counter.OBJECTS_RECOVERED, recovery.recoveredObjects())
            .with(PgCounters.Counter.BYTES_RECOVERED, recovery.recoveredBytes());
    Epoch lastClean = active.isClean() ? pg.map().epoch() : pg.copy().milestones().lastClean();
    PgStats plain =
        stats(
            pg,
            states(pg, active, unfound),
            unfound > 0 ? absentHolders(pg) : Set.of(),
            lastClean,
            pipeline == null ? counters : pipeline.traffic().addTo(counters));
    return withDamage(active.scrubber().map(s -> s.describe(plain)).orElse(plain), recovery);
  }

  private static Set<PgState> states(PgInterval pg, ActivePrimary active, int unfound) {
    Recovery recovery = active.recovery();
    Pipeline pipeline = active.pipeline();
    boolean undersized = pg.mapping().acting().size() < pg.mapping().size();
    boolean actingLack = recovery.shortfall().onActing() > 0;
    boolean full = recovery.stalled().size() > unfound;
    Set<PgState> states = EnumSet.of(pipeline == null ? PgState.PEERED : PgState.ACTIVE);
    addIf(states, PgState.CLEAN, active.isClean());
    addIf(states, PgState.UNDERSIZED, undersized);
    addIf(states, PgState.DEGRADED, actingLack || (undersized && pg.copy().totals().objects() > 0));
    addIf(states, PgState.SNAPTRIM, pipeline != null && pipeline.service().isTrimming());
    addIf(states, PgState.LAGGY, pipeline != null && pipeline.lease().isOverdue());
    addIf(states, actingLack ? PgState.RECOVERY_UNFOUND : PgState.BACKFILL_UNFOUND, unfound > 0);
    addIf(states, actingLack ? PgState.RECOVERY_TOOFULL : PgState.BACKFILL_TOOFULL, full);
    if (actingLack && recovery.workLeft() > 0) {
      states.add(recovery.isRunning() ? PgState.RECOVERING : PgState.RECOVERY_WAIT);
    }
    if (active.roster().peers().stream().anyMatch(peer -> !peer.isActing() && !peer.isWhole())) {
      states.add(
          switch (active.backfill().state()) {
            case WAITING -> PgState.BACKFILL_WAIT;
            case TOO_FULL -> PgState.BACKFILL_TOOFULL;
            case RUNNING, NOT_NEEDED -> PgState.BACKFILLING;
          });
    }
    return states;
  }

  /** A backfill target fills a gap if there is one; otherwise its objects are only misplaced. */
  private static PgCounters withShortfall(
      PgCounters counters, PgInterval pg, ActivePrimary active) {
    long objects = Math.max(0, pg.copy().totals().objects());
    long degraded = active.recovery().shortfall().onActing();
    long misplaced = 0;
    int gaps = Math.max(0, pg.mapping().size() - pg.mapping().acting().size());
    for (Peer peer : active.roster().peers()) {
      if (!peer.isActing()) {
        long beyond = Math.round(objects * shareBeyond(peer.position(), pg.copy().bits()));
        long left = Math.min(objects, beyond + peer.missing().size());
        degraded += gaps > 0 ? left : 0;
        misplaced += gaps > 0 ? 0 : left;
        gaps = Math.max(0, gaps - 1);
      }
    }
    return counters
        .with(PgCounters.Counter.OBJECTS_DEGRADED, degraded + gaps * objects)
        .with(PgCounters.Counter.OBJECTS_MISPLACED, misplaced);
  }

  /** Objects sort by reversed hash, so the bits that the PG does not share measure the way. */
  private static double shareBeyond(BackfillPosition position, int bits) {
    ObjectId last = position.last();
    if (last == null) {
      return position.isComplete() ? 0 : 1;
    }
    return 1 - Integer.toUnsignedLong(Integer.reverse(last.hash() >>> bits)) / 0x1p32;
  }

  /** The OSDs that are down and may have what is unfound. */
  private static Set<Integer> absentHolders(PgInterval pg) {
    Epoch lastClean = pg.copy().milestones().lastClean();
    Set<Integer> absent = new TreeSet<>();
    for (OsdInfo osd : pg.map().osds()) {
      if (!osd.isUp() && osd.downAt().isAfter(lastClean) && osd.lostAt().isBefore(osd.downAt())) {
        absent.add(osd.id());
      }
    }
    return absent;
  }

  private static PgStats withDamage(PgStats stats, Recovery recovery) {
    Set<String> names = new LinkedHashSet<>(stats.scrub().damagedObjects());
    int known = names.size();
    Stream.concat(
            recovery.unrepaired().stream(),
            recovery.stalled().keySet().stream().filter(recovery::isHopeless))
        .limit(PgStats.Scrub.MAX_NAMES)
        .forEach(head -> names.add(nameOf(head)));
    if (names.size() == known) {
      return stats;
    }
    Set<PgState> states = EnumSet.of(PgState.INCONSISTENT);
    states.addAll(stats.state());
    long errors = Math.max(names.size(), stats.counters().get(PgCounters.Counter.SCRUB_ERRORS));
    return stats
        .withState(states)
        .withCounters(stats.counters().with(PgCounters.Counter.SCRUB_ERRORS, errors))
        .withScrub(
            new PgStats.Scrub(stats.scrub().last(), stats.scrub().lastDeep(), List.copyOf(names)));
  }

  private static String nameOf(ObjectId head) {
    String prefix = head.namespace().isEmpty() ? "" : head.namespace() + "/";
    return ByteString.printable(prefix + head.name());
  }

  private static PgCounters contents(PgInterval pg) {
    Totals totals = pg.copy().totals();
    return PgCounters.ZERO
        .with(PgCounters.Counter.OBJECTS, Math.max(0, totals.objects()))
        .with(PgCounters.Counter.OBJECT_CLONES, Math.max(0, totals.clones()))
        .with(PgCounters.Counter.BYTES, Math.max(0, totals.bytes()))
        .with(PgCounters.Counter.OBJECTS_MISSING_ON_PRIMARY, pg.copy().missing().size());
  }

  private static PgStats stats(
      PgInterval pg,
      Set<PgState> states,
      Set<Integer> blockedBy,
      Epoch lastClean,
      PgCounters counters) {
    Placement placement = pg.map().placement(pg.id());
    addIf(states, PgState.REMAPPED, !placement.up().equals(placement.acting()));
    PgLog log = pg.copy().log();
    return new PgStats(
        pg.id(),
        pg.map().epoch(),
        states,
        placement.up(),
        placement.acting(),
        List.copyOf(blockedBy),
        lastClean,
        new PgStats.Log(log.head().epoch(), log.head().counter(), log.size()),
        counters,
        PgStats.Scrub.NEVER);
  }

  private static void addIf(Set<PgState> states, PgState state, boolean holds) {
    if (holds) {
      states.add(state);
    }
  }
}
