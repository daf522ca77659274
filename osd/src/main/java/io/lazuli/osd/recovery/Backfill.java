package io.lazuli.osd.recovery;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.BackfillPosition;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.interval.BackgroundWork;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.RecoveryMessages;
import io.lazuli.osd.peering.Peer;
import io.lazuli.osd.peering.Roster;
import io.lazuli.protocol.map.ClusterFlag;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Brings up a copy that the log does not reach, one range of objects at a time. The target lists
 * its versions, the primary compares them with its own, and the differences become ordinary missing
 * objects there. So backfill copies nothing itself, needs no lock against writes, and resumes from
 * the position that the target has stored.
 */
public final class Backfill {
  private static final long RETRY_WHEN_FULL_NANOS = Duration.ofSeconds(2).toNanos();

  /** What keeps a backfill from going on, if anything. */
  public enum State {
    NOT_NEEDED,
    WAITING,
    TOO_FULL,
    RUNNING
  }

  private final PgInterval pg;
  private final Roster roster;
  private final Recovery recovery;
  private final Runnable progressed;
  private final Runnable slotHolder = this::review;
  private final BackgroundWork.Worker worker = this::startScan;
  private final Set<Member> reserved = new TreeSet<>();
  private State state = State.WAITING;
  private @Nullable Runnable scanDone;
  private int nextTarget;
  private long pausedUntilNanos;

  public Backfill(PgInterval pg, Roster roster, Recovery recovery, Runnable progressed) {
    this.pg = pg;
    this.roster = roster;
    this.recovery = recovery;
    this.progressed = progressed;
    this.pausedUntilNanos = pg.nanoTime();
  }

  /** A target's answer to a scan. */
  public static RecoveryMessages.Scanned scan(PgCopy copy, int maxObjects) {
    List<ObjectId> heads = copy.objects().heads(copy.info().backfill().last(), maxObjects);
    NavigableMap<ObjectId, Version> versions = new TreeMap<>();
    heads.forEach(head -> versions.put(head, copy.objects().version(head)));
    return new RecoveryMessages.Scanned(versions, endOf(heads, maxObjects));
  }

  public State state() {
    return state;
  }

  /** Goes on if it can. Called after anything that may allow that. */
  public void review() {
    if (state == State.NOT_NEEDED || pg.isOver() || scanDone != null) {
      return;
    }
    if (targets().isEmpty()) {
      if (recovery.workLeft() == 0) {
        pause(State.NOT_NEEDED);
      }
    } else if (isForbidden()) {
      pause(State.WAITING);
    } else if (mayScan() && pg.shard().backfillsOut().acquire(slotHolder)) {
      pg.shard().background().offer(worker);
    }
  }

  public void onScanned(Member from, RecoveryMessages.Scanned theirs) {
    state = State.RUNNING;
    reserved.add(from);
    Peer target = requireNonNull(roster.peer(from));
    ObjectId after = target.position().last();
    int maxObjects = pg.settings().scanObjects();
    List<ObjectId> ours = pg.copy().objects().heads(after, maxObjects);
    BackfillPosition end = theirs.end().min(endOf(ours, maxObjects));
    NavigableSet<ObjectId> heads = new TreeSet<>(ours);
    heads.addAll(theirs.versions().keySet());
    NavigableMap<ObjectId, Missing> lacking = pg.copy().missing();
    heads.addAll((after == null ? lacking : lacking.tailMap(after, false)).keySet());
    Map<ObjectId, Missing> differing = new TreeMap<>();
    for (ObjectId head : heads.stream().takeWhile(end::covers).toList()) {
      Version need = pg.copy().currentVersion(head);
      if (!need.equals(theirs.versions().getOrDefault(head, Version.ZERO))) {
        differing.put(head, new Missing(need, Missing.Lack.DATA));
      }
    }
    target.position(end);
    target.missing().putAll(differing);
    pg.channels().send(from, new RecoveryMessages.Advance(end, differing));
    differing.keySet().forEach(recovery::enqueue);
    endScan();
    progressed.run();
  }

  /** A PG that waits for a slot holds none on a target, so two cannot wait for each other. */
  public void onDenied(RecoveryMessages.ScanDenied denial) {
    endScan();
    if (denial.tooFull()) {
      pause(State.TOO_FULL);
      pausedUntilNanos = pg.nanoTime() + RETRY_WHEN_FULL_NANOS;
      nextTarget++;
    } else {
      state = State.WAITING;
      releaseTargets();
      pausedUntilNanos = pg.nanoTime() + PgShard.TICK.toNanos() / 2;
    }
  }

  public void close() {
    endScan();
    pg.shard().backfillsOut().release(slotHolder);
  }

  private List<Peer> targets() {
    return roster.peers().stream().filter(peer -> !peer.position().isComplete()).toList();
  }

  private boolean isForbidden() {
    boolean onlyMisplaced = pg.mapping().acting().size() >= pg.mapping().size();
    return pg.map().has(ClusterFlag.NOBACKFILL)
        || pg.map().has(ClusterFlag.NORECOVER)
        || (onlyMisplaced && pg.map().has(ClusterFlag.NOREBALANCE));
  }

  /** The next range is compared while the last is still being copied, but no further ahead. */
  private boolean mayScan() {
    return recovery.workLeft() <= pg.settings().scanObjects() / 2
        && pg.nanoTime() - pausedUntilNanos >= 0;
  }

  private boolean startScan(Runnable done) {
    List<Peer> targets = targets();
    if (pg.isOver() || scanDone != null || targets.isEmpty() || !mayScan()) {
      return false;
    }
    scanDone = done;
    Member target = targets.get(nextTarget % targets.size()).member();
    pg.channels().send(target, new RecoveryMessages.Scan(pg.settings().scanObjects()));
    return true;
  }

  private void endScan() {
    if (scanDone != null) {
      scanDone.run();
      scanDone = null;
    }
  }

  private void pause(State why) {
    state = why;
    releaseTargets();
    pg.shard().backfillsOut().release(slotHolder);
  }

  private void releaseTargets() {
    reserved.forEach(target -> pg.channels().send(target, new RecoveryMessages.BackfillPaused()));
    reserved.clear();
  }

  private static BackfillPosition endOf(List<ObjectId> heads, int asked) {
    return heads.size() < asked
        ? BackfillPosition.COMPLETE
        : BackfillPosition.through(heads.get(asked - 1));
  }
}
