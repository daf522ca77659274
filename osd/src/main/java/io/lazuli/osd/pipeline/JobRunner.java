package io.lazuli.osd.pipeline;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.osd.backend.Backend;
import io.lazuli.osd.backend.Preparation;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.ObjectUsage;
import io.lazuli.osd.object.WriteVersion;
import io.lazuli.osd.primary.WriteStream;
import io.lazuli.osd.recovery.Recount;
import io.lazuli.osd.recovery.Recovery;
import io.lazuli.osd.task.DataRange;
import io.lazuli.osd.task.Outcome;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.op.RequestId;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a job that is free to start: executes its task, fetches for it, and logs its outcome. */
final class JobRunner {
  private final PgInterval pg;
  private final WriteStream writes;
  private final Recovery recovery;
  private final Recount recount;
  private final Backend backend;
  private final Consumer<ObjectQueue> advance;
  private final Traffic traffic = new Traffic();

  JobRunner(
      PgInterval pg,
      WriteStream writes,
      Recovery recovery,
      Recount recount,
      Consumer<ObjectQueue> advance) {
    this.pg = pg;
    this.writes = writes;
    this.recovery = recovery;
    this.recount = recount;
    this.backend = recovery.backend();
    this.advance = advance;
  }

  Traffic traffic() {
    return traffic;
  }

  void startRead(ObjectQueue queue, Job job) {
    queue.started.add(job);
    queue.fetchingReads++;
    traffic.reads += job.request == null ? 0 : 1;
    runRead(queue, job);
  }

  void startWrite(ObjectQueue queue, Job job) {
    Version version = writes.nextVersion();
    Outcome outcome = job.failure == null ? execute(queue, job, version) : null;
    if (outcome instanceof Outcome.Done done) {
      commit(queue, job, done, version);
    } else if (outcome instanceof Outcome.NeedsData needs) {
      queue.fetchingWrite = job;
      fetch(queue, job, needs.ranges());
    } else if (outcome instanceof Outcome.NeedsSource needs) {
      queue.fetchingWrite = job;
      queue.awaitsOtherObject = true;
      job.waitsFor(ClientRequest.Stage.DATA);
      needs.fetch().start(pg.guard(() -> fetched(queue, job)));
    } else if (outcome instanceof Outcome.NeedsMemory needs) {
      queue.fetchingWrite = job;
      awaitMemory(queue, job, needs);
    } else if (mayBeRepaired(job)) {
      queue.fetchingWrite = job;
      repairAndRetry(queue, job);
    } else {
      logUnchanged(queue, job, requireNonNull(job.failure).result(), 0, Bytes.EMPTY);
    }
  }

  /** Lets a write wait for an entry: its own, or that of its first attempt. */
  void awaitEntry(ObjectQueue queue, Job job, long counter) {
    job.logged = counter;
    job.isFinished = true;
    job.waitsFor(ClientRequest.Stage.COMMIT);
    queue.started.add(job);
    writes.whenSettled(counter, () -> advance.accept(queue));
  }

  private void runRead(ObjectQueue queue, Job job) {
    Outcome outcome = job.failure == null ? execute(queue, job, writes.nextVersion()) : null;
    if (outcome instanceof Outcome.NeedsData needs) {
      fetch(queue, job, needs.ranges());
    } else if (outcome instanceof Outcome.NeedsMemory needs) {
      awaitMemory(queue, job, needs);
    } else if (mayBeRepaired(job)) {
      repairAndRetry(queue, job);
    } else {
      job.done = (Outcome.Done) outcome;
      job.isFinished = true;
      queue.fetchingReads--;
    }
  }

  private void awaitMemory(ObjectQueue queue, Job job, Outcome.NeedsMemory needs) {
    job.waitsFor(ClientRequest.Stage.MEMORY);
    needs.turn().start(() -> fetched(queue, job));
  }

  private static boolean mayBeRepaired(Job job) {
    return job.hasMetDamage && !job.hasTriedRepair;
  }

  /** Gives null, and notes the failure, if the object's metadata cannot be read. */
  private @Nullable Outcome execute(ObjectQueue queue, Job job, Version version) {
    try {
      WriteVersion stamp = new WriteVersion(version.epoch().value(), version.counter());
      return job.task.execute(backend.view(queue.head), stamp);
    } catch (StoreException e) {
      job.failure = errnoOf(e);
      job.hasMetDamage = e.reason() == StoreException.Reason.DAMAGED;
      return null;
    }
  }

  private void commit(ObjectQueue queue, Job job, Outcome.Done done, Version version) {
    job.done = done;
    Mutation mutation = done.mutation();
    if (mutation == null) {
      logUnchanged(queue, job, done.result(), done.userVersion(), done.replyRecord());
      return;
    }
    try {
      Preparation preparation = prepare(queue.head, job, mutation, version);
      if (preparation instanceof Preparation.Ready ready) {
        submit(queue.head, job, done, version, ready);
        awaitEntry(queue, job, version.counter());
      } else if (preparation instanceof Preparation.NeedsRead read) {
        queue.fetchingWrite = job;
        job.waitsFor(ClientRequest.Stage.DATA);
        read.start(
            material -> {
              job.material = material;
              fetched(queue, job);
            },
            () -> repairAndRetry(queue, job));
      }
    } catch (StoreException e) {
      if (e.reason() == StoreException.Reason.DAMAGED) {
        queue.fetchingWrite = job;
        repairAndRetry(queue, job);
      } else {
        job.failure = errnoOf(e);
        logUnchanged(queue, job, job.failure.result(), 0, Bytes.EMPTY);
      }
    }
  }

  private Preparation prepare(ObjectId head, Job job, Mutation mutation, Version version) {
    try {
      if (pg.shard().hasOverflowed(pg.id())
          && mutation.changes().stream().anyMatch(JobRunner::takesSpace)) {
        throw new StoreException(StoreException.Reason.NO_SPACE, "a member of the PG is full");
      }
      return backend.prepare(head, mutation, version, job.material);
    } finally {
      job.releaseMaterial();
    }
  }

  private static boolean takesSpace(Change change) {
    return !(change instanceof Change.Remove
        || change instanceof Change.SetState
        || change instanceof Change.Copy);
  }

  private void submit(
      ObjectId head, Job job, Outcome.Done done, Version version, Preparation.Ready ready) {
    Mutation mutation = requireNonNull(done.mutation());
    ObjectUsage delta = mutation.usageDelta();
    LogEntry entry =
        new LogEntry(
            version,
            answerOf(job, done.result(), done.userVersion(), done.replyRecord()),
            new LogEntry.Change(
                head,
                StoredObjects.versionOf(mutation.before()),
                mutation.after() == null ? Version.ZERO : version,
                ready.shards(),
                ready.rollback()),
            pg.copy().totals().plus(delta.objects(), delta.clones(), delta.bytes()));
    writes.write(entry, ready.transactions());

    recovery.written(head);
    recount.written(head, delta);
    if (job.request != null) {
      traffic.writes++;
      traffic.writeBytes += job.request.message().inputBytes();
    }
  }

  /** A write that changed nothing is logged too, since running it again later might. */
  private void logUnchanged(ObjectQueue queue, Job job, int result, long userVersion, Bytes reply) {
    LogEntry.Answer answer = answerOf(job, result, userVersion, reply);
    if (answer == null) {
      awaitEntry(queue, job, 0);
    } else {
      Version version = writes.nextVersion();
      writes.log(new LogEntry(version, answer, null, pg.copy().totals()));
      awaitEntry(queue, job, version.counter());
    }
  }

  private static LogEntry.@Nullable Answer answerOf(
      Job job, int result, long userVersion, Bytes reply) {
    RequestId id = job.writeId();
    return id == null ? null : new LogEntry.Answer(id, result, userVersion, reply);
  }

  private void fetch(ObjectQueue queue, Job job, List<DataRange> ranges) {
    job.waitsFor(ClientRequest.Stage.DATA);
    Fetch fetch = new Fetch(queue, job, ranges.size());
    for (DataRange range : ranges) {
      backend.read(queue.head, range, fetch.listenerFor(range));
    }
  }

  private void fetched(ObjectQueue queue, Job job) {
    if (job.task.writes()) {
      queue.fetchingWrite = null;
      queue.awaitsOtherObject = false;
      queue.waiting.addFirst(job);
    } else {
      runRead(queue, job);
    }
    advance.accept(queue);
  }

  private void repairAndRetry(ObjectQueue queue, Job job) {
    Consumer<Boolean> retry =
        repaired -> {
          job.failure = repaired ? null : Errno.EIO;
          fetched(queue, job);
        };
    if (job.hasTriedRepair) {
      retry.accept(false);
    } else {
      job.hasTriedRepair = true;
      job.waitsFor(ClientRequest.Stage.RECOVERY);
      recovery.repair(queue.head, pg.self(), retry);
    }
  }

  /** A store that has stopped takes the OSD with it, and the client resends to the next. */
  private static Errno errnoOf(StoreException e) {
    if (e.reason() == StoreException.Reason.STOPPED) {
      throw e;
    }
    return Errno.of(e.reason().errno()).orElse(Errno.EIO);
  }

  /** The reads for one run of a task. */
  private final class Fetch {
    private final ObjectQueue queue;
    private final Job job;
    private int left;
    private boolean hasFailed;

    Fetch(ObjectQueue queue, Job job, int ranges) {
      this.queue = queue;
      this.job = job;
      this.left = ranges;
    }

    Backend.ReadListener listenerFor(DataRange range) {
      return new Backend.ReadListener() {
        @Override
        public void done(ByteBuf data) {
          traffic.readBytes += range.length();
          job.task.supply(range, data);
          arrived();
        }

        @Override
        public void failed() {
          hasFailed = true;
          arrived();
        }
      };
    }

    private void arrived() {
      if (--left > 0) {
        return;
      }
      if (hasFailed) {
        repairAndRetry(queue, job);
      } else {
        fetched(queue, job);
      }
    }
  }
}
