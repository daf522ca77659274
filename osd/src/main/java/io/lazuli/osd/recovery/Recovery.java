package io.lazuli.osd.recovery;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.backend.Backend;
import io.lazuli.osd.backend.RecoveryResult;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.interval.BackgroundWork;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.Finish;
import io.lazuli.osd.peer.RecoveryMessages;
import io.lazuli.osd.peer.ReplicationMessages;
import io.lazuli.osd.peering.Peer;
import io.lazuli.osd.peering.Roster;
import io.lazuli.osd.primary.WriteStream;
import io.lazuli.protocol.map.ClusterFlag;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Works off an active PG's missing objects, and repairs damaged ones. An object is worked on by one
 * job at a time, during which it takes no write. A job that cannot succeed leaves its object
 * stalled until something changes that could help.
 */
public final class Recovery {
  private static final Logger LOG = LoggerFactory.getLogger(Recovery.class);
  private static final Duration RETRY_WHEN_FULL = Duration.ofSeconds(2);

  /** Hears that an object may have become readable or writable, or hopeless. */
  public interface Listener {
    void changed(ObjectId head);
  }

  private static final class Job {
    final ObjectId head;
    final boolean isRepair;
    final Consumer<Boolean> done;
    final Set<Member> pending = new HashSet<>();
    final List<Runnable> afterwards = new ArrayList<>();
    Set<Member> distrustedSources = Set.of();
    boolean succeeded = true;

    Job(ObjectId head, boolean isRepair, Consumer<Boolean> done) {
      this.head = head;
      this.isRepair = isRepair;
      this.done = done;
    }
  }

  private final PgInterval pg;
  private final Roster roster;
  private final WriteStream writes;
  private final Listener listener;
  private final Shortfall shortfall;
  private final Transfers transfers;
  private final Backend backend;
  private final Set<ObjectId> backlog;
  private final Set<ObjectId> urgent = new LinkedHashSet<>();
  private final Map<ObjectId, Job> running = new LinkedHashMap<>();
  private final NavigableMap<ObjectId, RecoveryResult> stalled = new TreeMap<>();
  private final Set<ObjectId> keepNothingOf = new HashSet<>();
  private final Set<Member> fullTargets = new HashSet<>();
  private final Unrepaired unrepaired = new Unrepaired();
  private final BackgroundWork.Worker backlogWorker = this::startFromBacklog;
  private final BackgroundWork.Worker urgentWorker = done -> startFrom(urgent, done);
  private long recoveredObjects;
  private long recoveredBytes;

  public Recovery(PgInterval pg, Roster roster, WriteStream writes, Listener listener) {
    this.pg = pg;
    this.roster = roster;
    this.writes = writes;
    this.listener = listener;
    this.shortfall = new Shortfall(pg, roster);
    this.transfers = new Transfers(pg);
    this.backend = pg.redundancy().open(new RecoveryBackendHost(pg, transfers, this));
    this.backlog = shortfall.objects();
    resume();
  }

  public Backend backend() {
    return backend;
  }

  public Shortfall shortfall() {
    return shortfall;
  }

  public boolean blocksRead(ObjectId head) {
    Job job = running.isEmpty() ? null : running.get(head);
    return pg.copy().lacks(head)
        || (job != null && job.pending.contains(pg.self()))
        || (shortfall.isDegraded(head) && !backend.canRead(head));
  }

  public boolean blocksWrite(ObjectId head) {
    return shortfall.isDegraded(head) || (!running.isEmpty() && running.containsKey(head));
  }

  /**
   * Whether every acting copy has the object, and this one has committed it if it was recovered.
   */
  public boolean isDurableOnActing(ObjectId head) {
    Job job = running.isEmpty() ? null : running.get(head);
    return !shortfall.isDegraded(head)
        && (job == null || job.isRepair || !job.pending.contains(pg.self()));
  }

  /** Whether the object is missing somewhere and all copies that have it are damaged. */
  public boolean isHopeless(ObjectId head) {
    RecoveryResult why = stalled.get(head);
    return why != null && why.status() == RecoveryResult.Status.SOURCES_DAMAGED;
  }

  /** A client waits for this object. */
  public void expedite(ObjectId head) {
    if (backlog.contains(head) && urgent.add(head)) {
      pg.shard().background().offerUrgent(urgentWorker);
    }
  }

  /** An object has just been marked missing somewhere. */
  public void enqueue(ObjectId head) {
    stalled.remove(head);
    backlog.add(head);
    resume();
  }

  /** A write has replaced some of an object, perhaps the damaged part. */
  public void written(ObjectId head) {
    unrepaired.forget(head);
  }

  /** Rebuilds a copy that failed a checksum, from all that is readable of any, its own included. */
  public void repair(ObjectId head, Member bad, Consumer<Boolean> done) {
    whenFree(
        head, () -> startRepair(head, pg.copy().currentVersion(head), Set.of(bad), false, done));
  }

  /** Rebuilds copies that differ from the rest, from the rest. */
  public void replace(ObjectId head, Version version, Set<Member> bad, Consumer<Boolean> done) {
    whenFree(head, () -> startRepair(head, version, bad, true, done));
  }

  public void onMessage(Member from, Body body) {
    if (body instanceof RecoveryMessages.ReadReply reply) {
      transfers.onReply(reply);
    } else if (body instanceof RecoveryMessages.Pushed answer) {
      transfers.onPushed(answer);
    } else if (body instanceof ReplicationMessages.Refused refused) {
      Peer peer = requireNonNull(roster.peer(from));
      peer.missing().merge(refused.head(), refused.missing(), Missing::then);
      enqueue(refused.head());
    }
  }

  public void onMap() {
    transfers.onMap();
    resume();
  }

  /** Another copy has come within reach, so what was unfound may be found. */
  public void onNewSource() {
    retry(status -> true);
    running.values().forEach(job -> job.afterwards.add(() -> retry(status -> true)));
  }

  public void onPeerReset(int osd) {
    transfers.onPeerReset(osd);
  }

  public void tick() {
    transfers.tick();
  }

  /** How many objects are waiting or under way, the stalled ones aside. */
  public int workLeft() {
    return backlog.size() + running.size();
  }

  public boolean isRunning() {
    return !running.isEmpty();
  }

  /** The objects that cannot be recovered at present, and why. */
  public NavigableMap<ObjectId, RecoveryResult> stalled() {
    return Collections.unmodifiableNavigableMap(stalled);
  }

  /** Objects that failed a checksum on some copy and could not be repaired. */
  public Set<ObjectId> unrepaired() {
    return unrepaired.objects();
  }

  public long recoveredObjects() {
    return recoveredObjects;
  }

  public long recoveredBytes() {
    return recoveredBytes;
  }

  public void close() {
    backlog.clear();
    urgent.clear();
    running.values().stream().filter(job -> !job.isRepair).forEach(job -> job.done.accept(false));
    backend.close();
    transfers.close();
  }

  /** Takes out the copies that a repair of the object is replacing. */
  List<Member> trusted(ObjectId head, List<Member> sources) {
    Job job = running.get(head);
    if (job != null) {
      sources.removeAll(job.distrustedSources);
    }
    return sources;
  }

  /** Damage that a repair comes across starts no further repair, or they would never end. */
  void suspect(ObjectId head, Member damaged) {
    Job job = running.get(head);
    if ((job == null || !job.isRepair) && shortfall.shouldHave(damaged, head)) {
      repair(head, damaged, repaired -> {});
    }
  }

  private void resume() {
    if (!backlog.isEmpty()) {
      pg.shard().background().offer(backlogWorker);
    }
  }

  private void retry(Predicate<RecoveryResult.Status> cause) {
    for (ObjectId head : List.copyOf(stalled.keySet())) {
      RecoveryResult why = stalled.get(head);
      if (why != null && cause.test(why.status())) {
        enqueue(head);
        listener.changed(head);
      }
    }
  }

  private boolean startFromBacklog(Runnable done) {
    return !pg.map().has(ClusterFlag.NORECOVER) && startFrom(backlog, done);
  }

  /** An object that has a job already is queued again when that ends. */
  private boolean startFrom(Set<ObjectId> queue, Runnable done) {
    while (!queue.isEmpty()) {
      ObjectId head = queue.iterator().next();
      backlog.remove(head);
      urgent.remove(head);
      if (!running.containsKey(head)) {
        Job job = new Job(head, false, succeeded -> done.run());
        running.put(head, job);
        // Until its last write is settled, a member may yet report that it could not store it.
        long written =
            Math.min(pg.copy().currentVersion(head).counter(), pg.copy().log().head().counter());
        writes.whenSettled(written, () -> run(job, pg.copy().currentVersion(head), targetsOf(job)));
        return true;
      }
    }
    return false;
  }

  private Map<Member, Missing.Lack> targetsOf(Job job) {
    Map<Member, Missing.Lack> targets = shortfall.of(job.head);
    if (keepNothingOf.contains(job.head)) {
      targets.replaceAll((target, lack) -> Missing.Lack.EVERYTHING);
    }
    if (!pg.copy().currentVersion(job.head).isZero() && targets.keySet().removeAll(fullTargets)) {
      stalled.put(job.head, RecoveryResult.of(RecoveryResult.Status.TARGET_FULL));
    }
    return targets;
  }

  private void whenFree(ObjectId head, Runnable action) {
    Job job = running.get(head);
    if (job == null) {
      action.run();
    } else {
      job.afterwards.add(() -> whenFree(head, action));
    }
  }

  private void startRepair(
      ObjectId head, Version version, Set<Member> bad, boolean distrust, Consumer<Boolean> done) {
    LOG.warn("pg {}: repairing {} on {}", pg.id(), head, bad);
    Job job = new Job(head, true, done);
    job.distrustedSources = distrust ? bad : Set.of();
    job.pending.addAll(bad);
    running.put(head, job);
    Map<Member, Missing.Lack> targets = new TreeMap<>();
    bad.forEach(member -> targets.put(member, Missing.Lack.EVERYTHING));
    writes.whenQuiet(() -> run(job, version, targets));
  }

  private void run(Job job, Version need, Map<Member, Missing.Lack> targets) {
    job.pending.addAll(targets.keySet());
    if (targets.isEmpty()) {
      pg.later(() -> end(job));
    } else if (need.equals(StoredObjects.UNREADABLE)) {
      VersionInquiry.start(job.head, roster, transfers, found -> copy(job, found, targets));
    } else {
      copy(job, need, targets);
    }
  }

  private void copy(Job job, Version need, Map<Member, Missing.Lack> targets) {
    if (need.isZero()) {
      for (Member target : targets.keySet()) {
        transfers.push(
            target,
            job.head,
            new Transaction(),
            Finish.REMOVAL,
            pushed -> finished(job, target, RecoveryResult.after(pushed, 0)));
      }
    } else {
      backend.recover(job.head, need, targets, (target, result) -> finished(job, target, result));
    }
  }

  private void finished(Job job, Member target, RecoveryResult result) {
    job.pending.remove(target);
    if (result.status() == RecoveryResult.Status.RECOVERED) {
      Peer peer = roster.peer(target);
      if (peer != null) {
        peer.missing().remove(job.head);
      }
      unrepaired.mended(job.head, target);
      recoveredObjects++;
      recoveredBytes += result.bytes();
    } else {
      job.succeeded = false;
      if (job.isRepair) {
        LOG.error("pg {}: cannot repair {} on {}: {}", pg.id(), job.head, target, result.status());
        unrepaired.add(job.head, target);
      } else {
        stall(job.head, target, result);
      }
    }
    if (job.pending.isEmpty()) {
      end(job);
    }
  }

  private void stall(ObjectId head, Member target, RecoveryResult result) {
    boolean targetDamaged = result.status() == RecoveryResult.Status.TARGET_DAMAGED;
    if (targetDamaged && keepNothingOf.add(head)) {
      return;
    }
    if (targetDamaged || result.status() == RecoveryResult.Status.TARGET_FULL) {
      stalled.put(head, RecoveryResult.of(RecoveryResult.Status.TARGET_FULL));
      if (fullTargets.add(target)) {
        pg.schedule(RETRY_WHEN_FULL, () -> retryFull(target));
      }
    } else {
      LOG.warn("pg {}: cannot recover {} on {}: {}", pg.id(), head, target, result.status());
      stalled.put(head, result);
    }
  }

  private void retryFull(Member target) {
    fullTargets.remove(target);
    retry(status -> status == RecoveryResult.Status.TARGET_FULL);
  }

  private void end(Job job) {
    running.remove(job.head);
    if (shortfall.of(job.head).isEmpty()) {
      stalled.remove(job.head);
      keepNothingOf.remove(job.head);
    } else if (!stalled.containsKey(job.head) || (job.isRepair && job.succeeded)) {
      enqueue(job.head);
    }

    job.done.accept(job.succeeded);
    job.afterwards.forEach(Runnable::run);
    listener.changed(job.head);
  }
}
