package io.lazuli.osd.pipeline;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.host.Demand;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.ops.ObjectService;
import io.lazuli.osd.primary.ReadLease;
import io.lazuli.osd.primary.WriteStream;
import io.lazuli.osd.recovery.Recount;
import io.lazuli.osd.recovery.Recovery;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.RequestId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Decides when each request of a serving primary may start and when it may be answered.
 *
 * <p>A task sees the writes before it at once, durable or not. Its answer waits behind theirs, so a
 * client never sees what a crash could take back.
 */
public final class Pipeline {
  private final PgInterval pg;
  private final WriteStream writes;
  private final Recovery recovery;
  private final ReadLease lease;
  private final JobRunner runner;
  private final ObjectService service;
  private final Map<ObjectId, ObjectQueue> queues = new LinkedHashMap<>();

  /** Queues that wait for something of the whole PG: the lease, the window or a scrub. */
  private final Set<ObjectQueue> held = new LinkedHashSet<>();

  private final ArrayDeque<ClientRequest> listingsAwaitingLease = new ArrayDeque<>();
  private final Map<ClientRequest, OsdOpReply> listingsAwaitingCommit = new LinkedHashMap<>();
  private @Nullable Predicate<ObjectId> beingScrubbed;

  public Pipeline(PgInterval pg, WriteStream writes, Recovery recovery, Recount recount) {
    this.pg = pg;
    this.writes = writes;
    this.recovery = recovery;
    this.lease = new ReadLease(pg, this::resumeHeld);
    this.runner = new JobRunner(pg, writes, recovery, recount, this::advance);
    this.service = pg.shard().host().newObjectService(new PgOpsHost(pg, recovery.backend(), this));
  }

  public ObjectService service() {
    return service;
  }

  public ReadLease lease() {
    return lease;
  }

  public Traffic traffic() {
    return runner.traffic();
  }

  public void onRequest(ClientRequest request) {
    if (request.kind().isListing()) {
      list(request);
      return;
    }
    ObjectId head = ObjectService.headOf(request.message().target(), ObjectId.NO_SHARD);
    ObjectId local = pg.copy().objects().local(head);
    Job job =
        new Job(request, service.task(local, request.message(), request.kind(), request.link()));
    // Now, because the log may be trimmed while the request waits.
    findFirstAttempt(job);
    enqueue(head, job);
  }

  /** An object's recovery has come to some end. */
  public void resume(ObjectId head) {
    ObjectQueue queue = queues.get(head);
    if (queue != null) {
      advance(queue);
    }
  }

  /** The lease, the window or a scrub may have stopped holding requests back. */
  public void resumeHeld() {
    if (!held.isEmpty()) {
      List<ObjectQueue> again = List.copyOf(held);
      held.clear();
      again.forEach(this::advance);
    }
    for (int left = listingsAwaitingLease.size(); left > 0; left--) {
      list(listingsAwaitingLease.remove());
    }
  }

  public void tick() {
    lease.tick();
    ClientRequest.dropAbandoned(listingsAwaitingLease);
    if (!queues.isEmpty()) {
      List.copyOf(queues.values()).forEach(this::dropAbandoned);
    }
  }

  /** See {@link io.lazuli.osd.host.PgShard#holdsUp}. */
  public boolean holdsUp(Demand demand) {
    ObjectId head = demand.head();
    ObjectQueue queue = queues.get(head);
    if (queue != null && queue.awaitsOtherObject) {
      return !demand.passesWaitingCopy();
    }
    // A read waits behind any write that does.
    boolean needsAllCopies = demand.writes() || queue != null;
    return recovery.stalled().containsKey(head)
        && !recovery.isHopeless(head)
        && (needsAllCopies ? recovery.blocksWrite(head) : recovery.blocksRead(head));
  }

  /** Holds back new writes to some objects, or with null to none. */
  public void holdWrites(@Nullable Predicate<ObjectId> heads) {
    beingScrubbed = heads;
    pg.later(this::resumeHeld);
  }

  /** Ends all work, and gives back the unanswered requests, each object's in order. */
  public List<ClientRequest> close() {
    service.deactivate();
    List<ClientRequest> unanswered = new ArrayList<>(listingsAwaitingCommit.keySet());
    listingsAwaitingCommit.values().forEach(OsdOpReply::release);
    unanswered.addAll(listingsAwaitingLease);
    for (ObjectQueue queue : List.copyOf(queues.values())) {
      for (Job job : queue.jobs()) {
        job.close();
        if (job.request != null) {
          unanswered.add(job.request);
        }
      }
    }
    return unanswered;
  }

  void enqueue(ObjectId head, Job job) {
    ObjectQueue queue = queues.computeIfAbsent(head, ObjectQueue::new);
    job.waitsFor(ClientRequest.Stage.EARLIER_REQUEST);
    queue.waiting.add(job);
    advance(queue);
  }

  /** Of the jobs that have started, only those that repeat an earlier answer have no effect. */
  private void dropAbandoned(ObjectQueue queue) {
    boolean hasChanged = queue.started.removeIf(job -> job.answer != null && job.dropIfAbandoned());
    hasChanged |= queue.waiting.removeIf(Job::dropIfAbandoned);
    if (hasChanged) {
      advance(queue);
    }
  }

  private void list(ClientRequest request) {
    if (!lease.allowsRead()) {
      request.waitsFor(ClientRequest.Stage.LEASE);
      listingsAwaitingLease.add(request);
      return;
    }
    request.waitsFor(ClientRequest.Stage.COMMIT);
    listingsAwaitingCommit.put(request, service.list(request.message()));
    writes.whenQuiet(() -> request.reply(requireNonNull(listingsAwaitingCommit.remove(request))));
  }

  /** Whatever it sets off may call it again, which only makes the outer call go round once more. */
  private void advance(ObjectQueue queue) {
    queue.mustAdvanceAgain = true;
    if (queue.isAdvancing) {
      return;
    }
    queue.isAdvancing = true;
    while (queue.mustAdvanceAgain) {
      queue.mustAdvanceAgain = false;
      startWaiting(queue);
      answerFinished(queue);
    }
    queue.isAdvancing = false;
    if (queue.isEmpty()) {
      queues.remove(queue.head, queue);
    }
  }

  private void startWaiting(ObjectQueue queue) {
    while (queue.fetchingWrite == null && !queue.waiting.isEmpty()) {
      Job job = queue.waiting.element();
      findFirstAttempt(job);
      if (job.answer == null && !mayStart(queue, job)) {
        return;
      }
      queue.waiting.remove();
      if (job.answer != null) {
        runner.awaitEntry(queue, job, job.logged);
      } else if (job.task.writes()) {
        runner.startWrite(queue, job);
      } else {
        runner.startRead(queue, job);
      }
    }
    if (queue.awaitsOtherObject) {
      for (Job job : List.copyOf(queue.waiting)) {
        if (job.passesWaitingCopy() && mayStart(queue, job)) {
          queue.waiting.remove(job);
          runner.startRead(queue, job);
        }
      }
    }
  }

  private void findFirstAttempt(Job job) {
    if (job.answer != null || job.searchedAt == pg.copy().nextCounter()) {
      return;
    }
    job.searchedAt = pg.copy().nextCounter();
    RequestId id = job.writeId();
    LogEntry first = id == null ? null : pg.copy().log().find(id);
    if (first != null) {
      job.answer = first.answer();
      job.logged = first.version().counter();
    }
  }

  private boolean mayStart(ObjectQueue queue, Job job) {
    boolean isWrite = job.task.writes();
    if (isWrite && queue.fetchingReads > 0) {
      return false;
    }
    if (job.failure == null
        && (isWrite ? recovery.blocksWrite(queue.head) : recovery.blocksRead(queue.head))
        && awaitsRecovery(queue, job)) {
      return false;
    }
    ClientRequest.Stage obstacle = isWrite ? writeObstacle(queue.head) : readObstacle(job);
    if (obstacle != null) {
      job.waitsFor(obstacle);
      held.add(queue);
    }
    return obstacle == null;
  }

  private ClientRequest.@Nullable Stage writeObstacle(ObjectId head) {
    if (beingScrubbed != null && beingScrubbed.test(head)) {
      return ClientRequest.Stage.SCRUB;
    }
    return writes.hasRoom() ? null : ClientRequest.Stage.WRITE_WINDOW;
  }

  private ClientRequest.@Nullable Stage readObstacle(Job job) {
    return job.request == null || lease.allowsRead() ? null : ClientRequest.Stage.LEASE;
  }

  /** Hastens the object's recovery; or, if no good copy is left, fails the job and says no. */
  private boolean awaitsRecovery(ObjectQueue queue, Job job) {
    if (recovery.isHopeless(queue.head) && recovery.shortfall().isDegraded(queue.head)) {
      job.failure = Errno.EIO;
      return false;
    }
    job.waitsFor(ClientRequest.Stage.RECOVERY);
    recovery.expedite(queue.head);
    return true;
  }

  private void answerFinished(ObjectQueue queue) {
    while (!queue.started.isEmpty() && mayAnswer(queue, queue.started.element())) {
      queue.started.remove().complete(pg.map().epoch());
    }
  }

  /** After peering, a resent write may be in every log while some member still lacks its data. */
  private boolean mayAnswer(ObjectQueue queue, Job job) {
    if (!job.isFinished || !writes.isSettled(job.logged)) {
      return false;
    }
    if (job.logged == 0 || job.failure != null || recovery.isDurableOnActing(queue.head)) {
      return true;
    }
    job.waitsFor(ClientRequest.Stage.RECOVERY);
    recovery.expedite(queue.head);
    return false;
  }
}
