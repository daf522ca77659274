package io.lazuli.osd.ops;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.E2BIG;
import static io.lazuli.protocol.encoding.Errno.EDQUOT;
import static io.lazuli.protocol.encoding.Errno.EIO;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.ENOSPC;
import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.osd.classes.ObjectClasses;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.ObjectUsage;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.object.Watcher;
import io.lazuli.osd.object.WriteVersion;
import io.lazuli.osd.ops.copy.CopySource;
import io.lazuli.osd.ops.copy.SourceCopy;
import io.lazuli.osd.ops.draft.FetchedData;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.osd.ops.steps.Run;
import io.lazuli.osd.ops.steps.StepContext;
import io.lazuli.osd.snapshots.CloneOnWrite;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.osd.task.DataRange;
import io.lazuli.osd.task.ObjectTask;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.task.Outcome;
import io.lazuli.osd.watch.Watches;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A client's request to one object: its steps, all or none. */
public final class ClientTask implements ObjectTask, StepContext {
  /** Each method that reads data it has not read before costs a run of the whole request. */
  private static final int MAX_RUNS = 64;

  private static final Logger LOG = LoggerFactory.getLogger(ClientTask.class);

  private final ObjectService service;
  private final ObjectId head;
  private final OsdOpRequest request;
  private final RequestClass kind;
  private final ClientLink client;
  private final FetchedData fetched = new FetchedData();
  private final TaskMemory memory;
  private @Nullable SourceCopy copy;
  private int runs;
  private boolean isFirstRun = true;
  private @Nullable Run run;
  private boolean succeeded;

  /** What the last run's write needs beyond the payload, which admission has charged. */
  private long expandedBytes;

  /** The head's watchers once the last run has taken effect; null if it did not get to see them. */
  private @Nullable List<Watcher> watchers;

  ClientTask(
      ObjectService service,
      ObjectId head,
      OsdOpRequest request,
      RequestClass kind,
      ClientLink client) {
    this.service = service;
    this.head = head;
    this.request = request;
    this.kind = kind;
    this.client = client;
    memory = new TaskMemory(service.resources.workingMemory(), service.host);
  }

  @Override
  public boolean writes() {
    return kind.changesObject();
  }

  @Override
  public Outcome execute(ObjectView view, WriteVersion version) {
    discardRun();
    try {
      ObjectState state = view.state(HEAD);
      watchers = state == null ? List.of() : state.watchers();
      Refusal.unless(++runs <= MAX_RUNS, E2BIG);
      return withinMemory(writes() ? write(view, state, version) : read(view, state, version));
    } catch (ErrnoException e) {
      discardRun();
      return failure(e.result(), version, Bytes.EMPTY);
    } catch (StoreException e) {
      // Only the placement group can tell whether that is the client's answer or the OSD's end.
      discardRun();
      throw e;
    } catch (RuntimeException e) {
      LOG.error("{} failed", request, e);
      discardRun();
      return failure(EIO.result(), version, Bytes.EMPTY);
    } finally {
      isFirstRun = false;
    }
  }

  /** The answer to the client, which takes over the output of the last run. */
  public OsdOpReply reply(Outcome.Done done, Epoch epoch) {
    if (run == null) {
      return request.reply(done.result(), epoch, done.userVersion(), List.of());
    }
    List<OpResult> results = List.copyOf(run.results());
    run.results().clear();
    return request.reply(done.result(), epoch, done.userVersion(), results);
  }

  @Override
  public void supply(DataRange range, ByteBuf data) {
    fetched.supply(range, data);
  }

  @Override
  public void committed() {
    Run effective = succeeded ? run : null;
    if (effective != null) {
      effective.applyUnwatches();
    }
    if (watchers != null) {
      service.watches.observe(head, watchers);
    }
    if (effective != null) {
      effective.applyEffects();
    }
  }

  @Override
  public void close() {
    discardRun();
    fetched.close();
    memory.release();
    if (copy != null) {
      copy.close();
    }
  }

  /**
   * A read that has its answer keeps its memory until the earlier ones of its object have theirs.
   * So it may wait only in its first run, when it still queues ahead of the later ones.
   */
  private Outcome withinMemory(Outcome outcome) {
    if (run == null || outcome instanceof Outcome.NeedsSource) {
      memory.release();
      return outcome;
    }
    long bytes =
        AlignedBuffers.footprint(fetched.requestedBytes())
            + expandedBytes
            + run.heapBytes() * Limits.HEAP_WEIGHT;
    if (memory.tryHold(bytes, writes() || isFirstRun)) {
      return outcome;
    }
    if (outcome instanceof Outcome.NeedsData needs) {
      fetched.withdraw(needs.ranges());
    }
    discardRun();
    runs--;
    return new Outcome.NeedsMemory(memory);
  }

  private Outcome read(ObjectView view, @Nullable ObjectState headState, WriteVersion version) {
    if (headState == null) {
      throw new Refusal(ENOENT);
    }
    long snap = storedSnap(headState);
    ObjectState state = snap == HEAD ? headState : view.state(snap);
    if (state == null) {
      throw new StoreException(StoreException.Reason.DAMAGED, head + " lacks its clone " + snap);
    }
    Refusal.unless(
        !state.whiteout() || request.target().snapshot() == SnapContext.ALL_CLONES, ENOENT);
    Run current = startRun(new ObjectDraft(view, snap, state, fetched));
    int result = current.perform(request.ops());
    if (fetched.isIncomplete()) {
      return new Outcome.NeedsData(fetched.takeMissing());
    }
    succeeded = result >= 0;
    return succeeded
        ? new Outcome.Done(result, state.userVersion(), null, Bytes.EMPTY)
        : failure(result, version, Bytes.EMPTY);
  }

  /** Which of the head and its clones holds the snapshot that the request reads. */
  private long storedSnap(ObjectState headState) {
    long wanted = request.target().snapshot();
    if (wanted < 0 || wanted > headState.snapSet().sequence()) {
      return HEAD;
    }
    SnapSet.Clone clone = headState.snapSet().cloneAt(wanted);
    if (clone == null || host().pool().snapshots().removed().contains(wanted)) {
      throw new Refusal(ENOENT);
    }
    return clone.id();
  }

  private Outcome write(ObjectView view, @Nullable ObjectState before, WriteVersion version) {
    Pool pool = host().pool();
    SnapContext snapshots = CloneOnWrite.contextOf(request, pool);
    ObjectDraft object = new ObjectDraft(view, HEAD, before, fetched);
    Refusal.unless(
        !request.has(RequestFlags.ORDER_SNAP)
            || snapshots.sequence() >= object.snapSet().sequence(),
        Errno.EOLDSNAPC);
    Run current = startRun(object);
    int result = current.perform(request.ops());
    if (fetched.isIncomplete()) {
      return new Outcome.NeedsData(fetched.takeMissing());
    }
    SourceCopy awaited = current.awaitedCopy();
    if (awaited != null) {
      return new Outcome.NeedsSource(awaited);
    }
    if (result < 0 || !object.isModified()) {
      return unchanged(current, result, object.userVersion(), version);
    }
    long cost = WriteCost.of(object.changes(), pool);
    // A copy's source has a budget of its own.
    expandedBytes = copy != null ? 0 : Math.max(0, cost - request.inputBytes());
    Mutation mutation = mutationOf(object, snapshots, version, mtime(current, object));
    checkRoom(pool, mutation);
    Bytes record = recordOfChange(current.results());
    watchers = object.watchers();
    succeeded = true;
    return new Outcome.Done(
        request.has(RequestFlags.RETURN_VECTOR) ? result : 0,
        userVersion(object, version),
        mutation,
        record);
  }

  private Mutation mutationOf(
      ObjectDraft object, SnapContext snapshots, WriteVersion version, Instant mtime) {
    ObjectState before = object.original();
    SnapSet snapSet = CloneOnWrite.apply(before, snapshots, version, object.changes());
    boolean isGone = !object.exists() && snapSet.clones().isEmpty();
    ObjectState after =
        isGone
            ? null
            : new ObjectState(
                object.size(),
                version,
                userVersion(object, version),
                mtime,
                !object.exists(),
                snapSet,
                object.watchers());
    return Mutation.of(before, after, object.changes());
  }

  private long userVersion(ObjectDraft object, WriteVersion version) {
    return kind.changesUserVersion() ? version.counter() : object.userVersion();
  }

  private Instant mtime(Run current, ObjectDraft object) {
    Instant copied = current.copiedMtime();
    return copied != null
        ? copied
        : request.mtime().equals(Instant.EPOCH) ? object.mtime() : request.mtime();
  }

  /** A write that asked to be tried in a full pool succeeds if it needs no room. */
  private void checkRoom(Pool pool, Mutation mutation) {
    if (request.has(RequestFlags.FULL_TRY)
        && !request.has(RequestFlags.FULL_FORCE)
        && pool.has(PoolFlag.FULL)) {
      ObjectUsage growth = mutation.usageDelta();
      Refusal.unless(
          growth.bytes() <= 0 && growth.objects() <= 0,
          pool.has(PoolFlag.FULL_QUOTA) ? EDQUOT : ENOSPC);
    }
  }

  /**
   * A change returns only what the log can keep for a resend: no output unless the client asks for
   * it, and then a little. Too much fails the request before anything has changed.
   */
  private Bytes recordOfChange(List<OpResult> results) {
    for (int i = 0; i < results.size(); i++) {
      OpResult step = results.get(i);
      if (request.has(RequestFlags.RETURN_VECTOR)) {
        Refusal.unless(step.output().readableBytes() <= ReplyRecord.MAX_OUTPUT_BYTES, EOVERFLOW);
      } else if (step.output().isReadable()) {
        results.set(i, OpResult.of(step.code(), step.result())).output().release();
      }
    }
    Bytes record = ReplyRecord.encode(results);
    Refusal.unless(record.length() <= Outcome.Done.MAX_RECORD_BYTES, EOVERFLOW);
    return record;
  }

  /** A write that changed nothing returns all its output, of which the log keeps what fits. */
  private Outcome unchanged(Run current, int result, long userVersion, WriteVersion version) {
    List<OpResult> kept =
        current.results().stream()
            .map(
                step ->
                    step.output().readableBytes() <= ReplyRecord.MAX_OUTPUT_BYTES
                        ? step
                        : OpResult.of(step.code(), step.result()))
            .toList();
    Bytes encoded = ReplyRecord.encode(kept);
    Bytes record = encoded.length() <= Outcome.Done.MAX_RECORD_BYTES ? encoded : Bytes.EMPTY;
    succeeded = result >= 0;
    return result == ENOENT.result()
        ? failure(result, version, record)
        : new Outcome.Done(result, userVersion, null, record);
  }

  /** With "no such object" goes a version below any that the object can get later. */
  private static Outcome failure(int result, WriteVersion next, Bytes record) {
    return new Outcome.Done(
        result, result == ENOENT.result() ? Math.max(0, next.counter() - 1) : 0, null, record);
  }

  private Run startRun(ObjectDraft object) {
    run = new Run(this, object, fetched, request.ops().size());
    return run;
  }

  private void discardRun() {
    if (run != null) {
      run.release();
      run = null;
    }
    succeeded = false;
    expandedBytes = 0;
  }

  @Override
  public OpsHost host() {
    return service.host;
  }

  @Override
  public ObjectId head() {
    return head;
  }

  @Override
  public ClientLink client() {
    return client;
  }

  @Override
  public ObjectClasses classes() {
    return service.resources.classes();
  }

  @Override
  public Watches watches() {
    return service.watches;
  }

  @Override
  public SourceCopy copyOf(OsdOp step) {
    if (copy == null) {
      copy =
          new SourceCopy(
              host(), service.remoteReader, service.resources.copyBudget(), CopySource.of(step));
    }
    return copy;
  }
}
