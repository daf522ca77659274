package io.lazuli.osd.pg;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.backend.RecoveryResult;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.host.Demand;
import io.lazuli.osd.host.PgShard;
import io.lazuli.osd.host.ScrubHost;
import io.lazuli.osd.host.Scrubber;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.PeeringMessages;
import io.lazuli.osd.peer.RecoveryMessages;
import io.lazuli.osd.peer.ReplicationMessages;
import io.lazuli.osd.peering.ActingChoice;
import io.lazuli.osd.peering.Divergence;
import io.lazuli.osd.peering.Peer;
import io.lazuli.osd.peering.Roster;
import io.lazuli.osd.pipeline.Pipeline;
import io.lazuli.osd.primary.WriteStream;
import io.lazuli.osd.recovery.Backfill;
import io.lazuli.osd.recovery.Recount;
import io.lazuli.osd.recovery.Recovery;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A primary whose members all have its log. It recovers and backfills them, serves clients if there
 * are enough, and when all is in place lets the strays go.
 */
public final class ActivePrimary {
  private static final long REPEAT_NANOS = Duration.ofSeconds(1).toNanos();

  private final PgInterval pg;
  private final Roster roster;
  private final WriteStream writes;
  private final Recovery recovery;
  private final Backfill backfill;
  private final Recount recount;
  private @Nullable Pipeline pipeline;
  private @Nullable Scrubber scrubber;
  private final Set<Member> halted = new TreeSet<>();
  private boolean isClean;
  private long nextActingRequestNanos;

  ActivePrimary(PgInterval pg, Roster roster) {
    this.pg = pg;
    this.roster = roster;
    this.writes = new WriteStream(pg, roster.peers(), this::settled);
    this.recovery = new Recovery(pg, roster, writes, this::recoveryChanged);
    this.backfill = new Backfill(pg, roster, recovery, this::review);
    this.recount = new Recount(pg, writes);
    this.nextActingRequestNanos = pg.nanoTime();
  }

  Optional<Scrubber> scrubber() {
    return Optional.ofNullable(scrubber);
  }

  /** See {@link PgShard#holdsUp}. */
  public boolean holdsUp(Demand demand) {
    return pipeline == null || pipeline.holdsUp(demand);
  }

  /** The objects that some acting copy lacks and that no copy within reach can give. */
  public Map<ObjectId, Missing> unfound() {
    Map<ObjectId, Missing> unfound = new TreeMap<>();
    recovery
        .stalled()
        .forEach(
            (head, why) -> {
              if (why.status() != RecoveryResult.Status.TARGET_FULL) {
                unfound.put(head, new Missing(pg.copy().currentVersion(head), Missing.Lack.DATA));
              }
            });
    return unfound;
  }

  /**
   * Gives up unfound objects, as many as the write window has room for, and tells how many. Each
   * gets a log entry that names the version to go back to, and recovery does the rest.
   */
  public int markUnfoundLost(PgShard.Loss loss) {
    int marked = 0;
    for (Map.Entry<ObjectId, Missing> lost : unfound().entrySet()) {
      if (pipeline == null || !writes.hasRoom()) {
        break;
      }
      ObjectId head = lost.getKey();
      Version older = requireNonNull(recovery.stalled().get(head)).newestFound();
      Version after = loss == PgShard.Loss.REVERT ? older : Version.ZERO;
      LogEntry.Change change = LogEntry.Change.whole(head, lost.getValue().need(), after);
      writes.log(new LogEntry(writes.nextVersion(), null, change, pg.copy().totals().inexact()));
      recount.restart();
      recovery.written(head);
      recovery.enqueue(head);
      marked++;
    }
    review();
    return marked;
  }

  void start() {
    if (pg.mapping().canServe() && areActingComplete()) {
      pg.copy().learn(pg.copy().milestones().started(pg.since()));
      pipeline = new Pipeline(pg, writes, recovery, recount);
      scrubber = pg.shard().host().newScrubber(new PgScrubHost(pg, new ScrubLead(pipeline)));
      pipeline.service().activate();
    }
    review();
    if (!isClean) {
      writes.announce();
    }
  }

  /** Takes a request over, unless too few members are acting. */
  boolean serve(ClientRequest request) {
    if (pipeline != null) {
      pipeline.onRequest(request);
    }
    return pipeline != null;
  }

  void onMessage(Member from, Body body) {
    if (body instanceof ReplicationMessages.Committed committed) {
      writes.onCommitted(from, committed.counter());
    } else if (body instanceof ReplicationMessages.LeaseGrant grant) {
      requireNonNull(pipeline).lease().onGrant(from, grant);
    } else if (body instanceof ReplicationMessages.Scrub message) {
      requireNonNull(scrubber).onMessage(from, message.payload().slice());
    } else if (body instanceof ReplicationMessages.Halted notice) {
      onHalted(from, notice);
    } else if (body instanceof PeeringMessages.Notify notify) {
      onNotify(from, notify);
    } else if (body instanceof RecoveryMessages.Scanned scanned) {
      backfill.onScanned(from, scanned);
    } else if (body instanceof RecoveryMessages.ScanDenied denial) {
      backfill.onDenied(denial);
    } else {

      recovery.onMessage(from, body);
    }
  }

  void onMap() {
    roster.strays().keySet().removeIf(stray -> !pg.map().isUp(stray.osd()));
    recovery.onMap();
    if (pipeline != null) {
      pipeline.service().onMap();
    }
    review();
  }

  void tick() {
    writes.tick();
    recovery.tick();
    if (pipeline != null && scrubber != null) {
      pipeline.tick();
      scrubber.tick();
    }
    if (isClean) {
      recount.review();
    } else {
      review();
    }
  }

  List<ClientRequest> close() {
    if (scrubber != null) {
      scrubber.close();
    }
    backfill.close();
    recovery.close();
    return pipeline == null ? List.of() : pipeline.close();
  }

  Roster roster() {
    return roster;
  }

  Recovery recovery() {
    return recovery;
  }

  Backfill backfill() {
    return backfill;
  }

  /** Null while too few members are acting to serve. */
  @Nullable Pipeline pipeline() {
    return pipeline;
  }

  boolean isClean() {
    return isClean;
  }

  private boolean areActingComplete() {
    return roster.peers().stream()
        .allMatch(peer -> !peer.isActing() || peer.position().isComplete());
  }

  private void settled() {
    if (pipeline != null) {
      pipeline.resumeHeld();
    }
  }

  private void recoveryChanged(ObjectId head) {
    if (pipeline != null) {
      pipeline.resume(head);
    }
    if (recovery.workLeft() == 0) {
      review();
    } else {
      backfill.review();
    }
  }

  /**
   * Only peering can complete or undo the write, so end the interval: ask to go on without the
   * member.
   */
  private void onHalted(Member from, ReplicationMessages.Halted notice) {
    halted.add(from);
    if (notice.isFull()) {
      pg.shard().noteOverflow(pg.id());
    }
    nextActingRequestNanos = pg.nanoTime();
    review();
  }

  private void onNotify(Member from, PeeringMessages.Notify notify) {
    if (!notify.hasCopy() || pg.mapping().includes(from) || !pg.map().isUp(from.osd())) {
      return;
    }
    Divergence.rewindFor(pg.copy(), notify)
        .ifPresent(rewind -> pg.channels().sendOnce(from, rewind));
    if (!notify.info().equals(roster.strays().put(from, notify.info()))) {
      recovery.onNewSource();
    }
    review();
  }

  /** Takes whatever next step towards clean has become possible. */
  private void review() {
    backfill.review();
    recount.review();
    boolean isCopying =
        backfill.state() == Backfill.State.RUNNING && areActingComplete() && halted.isEmpty();
    boolean wasClean = isClean;
    isClean =
        !isCopying
            && hasBestActingSet()
            && pipeline != null
            && pg.mapping().acting().size() >= pg.mapping().size()
            && recovery.shortfall().isNone()
            // This copy counts an object as its own before that is durable, and a stray may be its
            // only source.
            && (wasClean || recovery.workLeft() == 0);
    if (isClean && !wasClean) {
      pg.copy().learn(pg.copy().milestones().clean(pg.map().epoch()));
      writes.announce();
    }
    if (isClean) {
      roster
          .strays()
          .keySet()
          .forEach(stray -> pg.channels().sendOnce(stray, new PeeringMessages.Remove()));
      roster.strays().clear();
    }
  }

  /** If not, asks for a better one: a backfill is done, or a stray can fill a gap. */
  private boolean hasBestActingSet() {
    Set<Member> usable = new HashSet<>(Set.of(pg.self()));
    for (Peer peer : roster.peers()) {
      if (peer.isActing() ? peer.position().isComplete() : peer.isWhole()) {
        usable.add(peer.member());
      }
    }
    roster
        .strays()
        .forEach(
            (stray, info) -> {
              if (info.isComplete() && info.isReachedFrom(pg.copy().log().tail())) {
                usable.add(stray);
              }
            });
    usable.removeAll(halted);
    ActingChoice choice = ActingChoice.of(pg.mapping(), usable);
    if (!choice.isInForce() && pg.nanoTime() - nextActingRequestNanos >= 0) {
      nextActingRequestNanos = pg.nanoTime() + REPEAT_NANOS;
      pg.shard().monitor().wantActing(pg.id(), choice.request());
    }
    return choice.isInForce();
  }

  /** The primary's part of a scrub. */
  private final class ScrubLead implements ScrubHost.Lead {
    private final Pipeline serving;

    ScrubLead(Pipeline serving) {
      this.serving = serving;
    }

    @Override
    public boolean isClean() {
      return isClean;
    }

    @Override
    public void blockWrites(Predicate<ObjectId> heads, Runnable quiet) {
      serving.holdWrites(heads);
      writes.whenQuiet(quiet);
    }

    @Override
    public void unblockWrites() {
      serving.holdWrites(null);
    }

    @Override
    public void repair(ObjectId head, Version version, Set<Member> bad, Consumer<Boolean> done) {
      recovery.replace(head, version, bad, done);
    }

    @Override
    public void record(Bytes record) {
      pg.copy().learn(pg.copy().milestones().scrubbed(record));
      writes.announce();
    }
  }
}
