package io.lazuli.bluestore.commit;

import io.lazuli.bluestore.ObjectStore.CommitListener;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.metadata.Serials;
import io.lazuli.bluestore.metadata.UsageTable;
import io.lazuli.bluestore.space.Reclaimer;
import io.lazuli.bluestore.space.SpacePolicy;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The commit thread. While it makes one group durable the next one gathers, so groups grow with the
 * load. After any failed write or flush it stops for good, since what the device lost is unknown.
 */
public final class Committer {
  private static final Logger LOG = LoggerFactory.getLogger(Committer.class);

  /** How often an idle thread looks at deferred writes and held-back space, while there are any. */
  private static final long CHORE_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  /**
   * A group with so little new data carries it in the WAL, and so waits for one write and one flush
   * instead of two of each. Under load groups are larger, and data is written only once.
   */
  private static final long MAX_DEFERRED_NEW_BYTES = 16 << 10;

  /** Someone who waits until the transactions up to a sequence have left nothing behind. */
  private record Waiter(long sequence, CompletableFuture<Void> done) {}

  private final CommitQueue queue;
  private final SpacePolicy space;
  private final Reclaimer reclaimer;
  private final UsageTable usage;
  private final Serials serials;
  private final Consumer<Batch> afterCommit;
  private final DeferredWrites deferred;
  private final Queue<Waiter> waiters = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<StoreException> failure = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final Thread thread = new Thread(this::run, "bluestore-commit");

  /** Creates the thread without starting it; {@code afterCommit} sees each durable batch. */
  public Committer(
      CommitQueue queue,
      SpacePolicy space,
      Reclaimer reclaimer,
      UsageTable usage,
      Serials serials,
      Consumer<Batch> afterCommit) {
    this.queue = queue;
    this.space = space;
    this.reclaimer = reclaimer;
    this.usage = usage;
    this.serials = serials;
    this.afterCommit = afterCommit;
    this.deferred = new DeferredWrites(space.device(), reclaimer);
  }

  public void start() {
    thread.setDaemon(true);
    thread.start();
  }

  public boolean isCurrentThread() {
    return Thread.currentThread().equals(thread);
  }

  public CompletionStage<StoreException> failure() {
    return failure.minimalCompletionStage();
  }

  /** Waits until all that is accepted has committed and the space that it freed is available. */
  public void awaitReclaimed() {
    Waiter waiter = new Waiter(queue.acceptedSequence(), new CompletableFuture<>());
    waiters.add(waiter);
    queue.wake();
    if (!ended.isDone()) {
      waiter.done.join();
    }
  }

  /** Accepts no more, and waits for what was accepted, its deferred writes and reads in flight. */
  public void close() {
    queue.refuse(new StoreException(Reason.STOPPED, "the store is closed"));
    ended.join();
  }

  private void run() {
    List<PreparedTransaction> unanswered = List.of();
    try {
      while (!(queue.isRefusing() && isQuiet())) {
        boolean hasChores = queue.isRefusing() || hasLeftovers(Long.MAX_VALUE - 1);
        unanswered = queue.take(hasChores ? CHORE_NANOS : Long.MAX_VALUE);
        CommitGroup group = new CommitGroup(unanswered);
        commit(group);
        unanswered = List.of();
        group.tell(CommitListener::committed);
        doChores(group);
      }
    } catch (IOException | InterruptedException | RuntimeException | Error e) {
      stop(unanswered, e);
    } finally {
      ended.complete(null);
      waiters.forEach(waiter -> waiter.done.complete(null));
    }
  }

  /** Data is durable no later than the metadata that points to it; freed space returns last. */
  private void commit(CommitGroup group) throws IOException {
    if (space.overwritesInPlace()) {
      group.deferNewDataUpTo(MAX_DEFERRED_NEW_BYTES);
    }
    group.writeNewData(space.device());
    boolean retiring = deferred.retire(group.batch);
    if (group.hasNewData() || retiring) {
      space.device().flush();
    }
    group.settleNewData();
    writeMetadata(group);
    queue.committed(group.transactions);
    if (retiring) {
      deferred.retired();
    }
    deferred.committed(group);
    reclaimer.freed(group.lastSequence(), group.freed);
    reclaimer.release(deferred.oldestSequence());
  }

  private void writeMetadata(CommitGroup group) throws IOException {
    deferred.promise(group);
    group.usage.forEach((pool, change) -> usage.add(pool, change, group.batch));
    if (!group.batch.mutations().isEmpty() || !group.allocated.isEmpty()) {
      serials.save(group.batch);
      space.commit(group.batch, group.allocated, group.freed);
    }
  }

  private void doChores(CommitGroup group) {
    afterCommit.accept(group.batch);
    deferred.applyIfDue(queue.isRefusing() || !waiters.isEmpty(), queue::wake);
    for (Waiter next = waiters.peek(); next != null; next = waiters.peek()) {
      if (queue.committedSequence() < next.sequence || hasLeftovers(next.sequence)) {
        break;
      }
      waiters.remove().done.complete(null);
    }
  }

  private boolean hasLeftovers(long sequence) {
    return deferred.oldestSequence() <= sequence || reclaimer.holdsBack(sequence);
  }

  private boolean isQuiet() {
    return queue.committedSequence() == queue.acceptedSequence()
        && !hasLeftovers(queue.acceptedSequence())
        && !reclaimer.hasReadBefore(Long.MAX_VALUE);
  }

  private void stop(List<PreparedTransaction> unanswered, Throwable cause) {
    StoreException stopped =
        new StoreException(Reason.STOPPED, "the store has stopped: " + cause.getMessage(), cause);
    if (cause instanceof IOException || cause instanceof StoreException) {
      LOG.error("{}", stopped.getMessage());
    } else {
      LOG.error("the store has stopped", cause);
    }
    queue.refuse(stopped);
    List<PreparedTransaction> lost = new ArrayList<>(unanswered);
    lost.addAll(queue.drain());
    lost.forEach(PreparedTransaction::discard);
    deferred.discard();
    new CommitGroup(lost).tell(listener -> listener.failed(stopped));
    failure.complete(stopped);
  }
}
