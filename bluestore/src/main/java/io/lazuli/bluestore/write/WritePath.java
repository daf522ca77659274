package io.lazuli.bluestore.write;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore.CommitListener;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.cache.Stripes;
import io.lazuli.bluestore.commit.CommitQueue;
import io.lazuli.bluestore.commit.Committer;
import io.lazuli.bluestore.commit.PreparedTransaction;
import io.lazuli.bluestore.metadata.CollectionTable;
import io.lazuli.bluestore.space.SpacePolicy;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;

/**
 * Takes a transaction to the commit queue, on the submitter's thread. All that can fail happens on
 * private drafts, so a refused transaction leaves no trace.
 */
public final class WritePath {
  /** The reserve absorbs smaller batches. */
  private static final long LARGE_BATCH_BYTES = 256 << 10;

  /** A batch goes into the WAL, then into a table, and must leave room to compact that. */
  private static final int ROOM_PER_BATCH_BYTE = 4;

  private final WriteContext context;
  private final SpacePolicy space;
  private final CommitQueue queue;
  private final Committer committer;
  private final LongSupplier metadataRoom;
  private volatile CollectionTable collections;

  /** {@code metadataRoom} tells how many more bytes the database could take. */
  public WritePath(
      WriteContext context,
      CommitQueue queue,
      Committer committer,
      CollectionTable collections,
      LongSupplier metadataRoom) {
    this.metadataRoom = metadataRoom;
    this.context = context;
    this.space = context.space();
    this.queue = queue;
    this.committer = committer;
    this.collections = collections;
  }

  /** Returns the collections as the accepted transactions leave them. */
  public CollectionTable collections() {
    return collections;
  }

  public void submit(Transaction transaction, Executor executor, CommitListener listener) {
    // A listener that submits from the commit thread must not wait for that thread.
    boolean mayWait = !committer.isCurrentThread();
    if (mayWait) {
      queue.awaitRoom();
      space.throttle(transaction.sizeBytes());
    }
    try {
      attempt(transaction, executor, listener);
    } catch (StoreException e) {
      if (e.reason() != Reason.NO_SPACE || !mayWait) {
        throw e;
      }
      committer.awaitReclaimed();
      attempt(transaction, executor, listener);
    }
  }

  private void attempt(Transaction transaction, Executor executor, CommitListener listener) {
    PreparedTransaction prepared =
        new PreparedTransaction(transaction.sizeBytes(), executor, listener);
    Drafts drafts = new Drafts(context, prepared);
    long locks = locksFor(transaction);
    context.stripes().lock(locks);
    try {
      queue.checkRunning();
      drafts.publish(prepareAndQueue(transaction, prepared, drafts));
    } finally {
      context.stripes().unlock(locks);
    }
  }

  private long prepareAndQueue(
      Transaction transaction, PreparedTransaction prepared, Drafts drafts) {
    CollectionTable table = transaction.changesCollections() ? collections.copy() : collections;
    try {
      StepApplier steps = new StepApplier(context, table, prepared, drafts);
      transaction.accept(steps);
      if (steps.onlyAdds() && prepared.allocated.isEmpty() && space.availableBytes() == 0) {
        throw new StoreException(Reason.NO_SPACE, space.device().info().name() + " is full");
      }
      drafts.save();
      requireRoomForMetadata(transaction, prepared.batch.lastingBytes());
      prepared.chargeBatch();
      prepared.startLargeWrites(space.device());
    } catch (RuntimeException | Error e) {
      prepared.discard();
      space.abandon(prepared.allocated);
      // A store that stops drops the data that it had not written, which then looks damaged.
      queue.checkRunning();
      throw e;
    }
    if (transaction.changesCollections()) {
      collections = table;
    }
    try {
      return queue.add(prepared);
    } catch (StoreException stopped) {
      prepared.discard();
      throw stopped;
    }
  }

  /** RocksDB stops when it has no room, and could not recover a batch that it cannot flush. */
  private void requireRoomForMetadata(Transaction transaction, long bytes) {
    if (bytes > LARGE_BATCH_BYTES
        && transaction.objects().stream()
            .anyMatch(object -> object.kind() != ObjectId.Kind.INTERNAL)
        && ROOM_PER_BATCH_BYTE * bytes + queue.uncommittedBytes()
            > Math.max(space.availableBytes(), metadataRoom.getAsLong())) {
      throw new StoreException(
          Reason.NO_SPACE,
          space.device().info().name() + " is too full for " + bytes + " bytes of metadata");
    }
  }

  private static long locksFor(Transaction transaction) {
    long locks = transaction.changesCollections() ? Stripes.ALL : 0;
    for (ObjectId object : transaction.objects()) {
      locks |= Stripes.setOf(object.hash());
    }
    return locks;
  }
}
