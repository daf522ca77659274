package io.lazuli.osd.scrub;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.host.ScrubHost;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.protocol.mon.LogEntry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * One pass of a primary over its PG. For each chunk it holds back writes, gathers the members'
 * summaries, repairs what it may, lets the writes go, and rests.
 */
final class ScrubRun {
  /** A scheduled scrub rests this many times as long as it worked; an ordered one as long. */
  private static final int SCHEDULED_REST_FACTOR = 4;

  private static final Duration MAX_REST = Duration.ofSeconds(1);

  /** How long a run waits for its PG to be clean again before it gives up its turn. */
  private static final int MAX_PAUSED_TICKS = 25;

  private static final int MAX_LOGGED_FINDINGS = 32;

  private final PgScrubber owner;
  private final Scrubs scrubs;
  private final ShardHost host;
  private final ScrubHost pg;
  private final ScrubHost.Lead lead;
  private final Judge judge;
  private final Depth depth;
  private final boolean wasOrdered;
  private final Map<Member, List<ObjectSummary>> answers = new HashMap<>();
  private final List<Finding> findings = new ArrayList<>();
  private ScrubRange range;
  private long awaitedChunk;
  private long chunkStartedNanos;
  private int repairsUnderWay;
  private long repaired;
  private long errors;
  private int pausedTicks;
  private boolean isOver;

  ScrubRun(
      PgScrubber owner, Scrubs scrubs, ScrubHost pg, Judge judge, Depth depth, boolean wasOrdered) {
    this.owner = owner;
    this.scrubs = scrubs;
    this.pg = pg;
    this.judge = judge;
    this.depth = depth;
    this.wasOrdered = wasOrdered;
    host = scrubs.host();
    lead = requireNonNull(pg.lead());
    ObjectId first = pg.collection().first(ObjectId.Kind.USER).withShard(ObjectId.NO_SHARD);
    range = new ScrubRange(first, null);
  }

  Depth depth() {
    return depth;
  }

  boolean wasOrdered() {
    return wasOrdered;
  }

  void start() {
    beginChunk(range.from());
  }

  void cancel() {
    isOver = true;
  }

  void tick() {
    if (pausedTicks > MAX_PAUSED_TICKS) {
      owner.abandon();
    } else if (pausedTicks > 0) {
      beginChunk(range.from());
    }
  }

  void onScanned(Member from, ScrubCodec.Scanned scanned) {
    if (scanned.chunk() != awaitedChunk) {
      return;
    }
    answers.put(from, scanned.objects());
    if (answers.size() < pg.acting().size()) {
      return;
    }
    awaitedChunk = 0;
    if (lead.isClean()) {
      compare();
    } else {
      // A copy that recovery is about to bring up to date is not damaged.
      lead.unblockWrites();
      pausedTicks++;
    }
  }

  private void beginChunk(ObjectId from) {
    if (isOver) {
      return;
    }
    if (!wasOrdered && !ScrubSchedule.allows(depth, owner.id(), pg.map())) {
      owner.abandon();
      return;
    }
    range = ScrubRange.next(host.store(), pg.collection(), from, depth.readsData());
    if (!lead.isClean()) {
      pausedTicks++;
      return;
    }
    pausedTicks = 0;
    answers.clear();
    chunkStartedNanos = host.nanoTime();
    lead.blockWrites(
        range::contains, () -> awaitedChunk = owner.scanEverywhere(range, depth.readsData()));
  }

  private void compare() {
    // The extra count keeps a repair that ends at once from ending the chunk.
    repairsUnderWay = 1;
    byObject().forEach((head, copies) -> settle(head, judge.judge(copies)));
    repairEnded();
  }

  private Map<ObjectId, Map<Member, List<ObjectSummary>>> byObject() {
    Map<ObjectId, Map<Member, List<ObjectSummary>>> objects = new TreeMap<>();
    answers.forEach(
        (member, summaries) -> {
          for (ObjectSummary summary : summaries) {
            Map<Member, List<ObjectSummary>> copies =
                objects.computeIfAbsent(ScrubRange.headOf(summary.id()), head -> noCopies());
            requireNonNull(copies.get(member)).add(summary);
          }
        });
    return objects;
  }

  private Map<Member, List<ObjectSummary>> noCopies() {
    Map<Member, List<ObjectSummary>> copies = new LinkedHashMap<>();
    pg.acting().forEach(member -> copies.put(member, new ArrayList<>()));
    return copies;
  }

  private void settle(ObjectId head, Judge.Verdict verdict) {
    if (verdict.faults().isEmpty()) {
      return;
    }
    Finding finding = new Finding(head, verdict.faults());
    if (verdict.remedy() == Judge.Remedy.NONE) {
      leave(finding, "too few copies are sound; restore it from a backup, or remove it");
    } else if (verdict.remedy() == Judge.Remedy.GUESS && depth != Depth.REPAIR) {
      leave(finding, "'ceph pg repair " + owner.id() + "' would overwrite those copies");
    } else {
      repairsUnderWay++;
      lead.repair(
          head, verdict.version(), verdict.faults().keySet(), ok -> onRepaired(finding, ok));
    }
  }

  private void onRepaired(Finding finding, boolean succeeded) {
    if (isOver) {
      return;
    }
    if (succeeded) {
      repaired++;
      log(LogEntry.Level.WARN, finding, "repaired");
    } else {
      leave(finding, "the repair failed");
    }
    repairEnded();
  }

  private void leave(Finding finding, String advice) {
    errors++;
    if (findings.size() < ScrubRecord.MAX_FINDINGS) {
      findings.add(finding);
    }
    log(LogEntry.Level.ERROR, finding, advice);
  }

  private void log(LogEntry.Level level, Finding finding, String outcome) {
    if (repaired + errors <= MAX_LOGGED_FINDINGS) {
      scrubs.log(level, "%s %s %s; %s".formatted(owner.id(), depth.word(), finding, outcome));
    }
  }

  private void repairEnded() {
    if (--repairsUnderWay > 0) {
      return;
    }
    lead.unblockWrites();
    ObjectId next = range.to();
    if (next == null) {
      owner.finish(repaired, errors, findings);
      return;
    }
    long workedNanos = host.nanoTime() - chunkStartedNanos;
    long restNanos = workedNanos * (wasOrdered ? 1 : SCHEDULED_REST_FACTOR);
    host.schedule(
        Duration.ofNanos(Math.min(restNanos, MAX_REST.toNanos())), () -> beginChunk(next));
  }
}
