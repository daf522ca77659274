package io.lazuli.osd.replication;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.backend.Backend;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.backend.Preparation;
import io.lazuli.osd.backend.RecoveryResult;
import io.lazuli.osd.backend.StoreReads;
import io.lazuli.osd.backend.copying.ObjectCopier;
import io.lazuli.osd.backend.copying.Sources;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.StoredObject;
import io.lazuli.osd.task.DataRange;
import io.netty.buffer.ByteBuf;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads the primary's own store, and gives every member the same transaction. */
final class ReplicatedBackend implements Backend {
  private final BackendHost host;

  ReplicatedBackend(BackendHost host) {
    this.host = host;
  }

  @Override
  public ObjectView view(ObjectId head) {
    return new StoredObject(host.store(), head);
  }

  @Override
  public void read(ObjectId head, DataRange range, ReadListener listener) {
    ObjectId object = range.snap() == ObjectId.HEAD ? head : head.withSnapshot(range.snap());
    CompletableFuture<ByteBuf> read = host.store().read(object, range.offset(), range.length());
    if (read.isDone() && !read.isCompletedExceptionally()) {
      deliver(read.join(), range, listener);
      return;
    }
    StoreReads.whenDone(
        read,
        host.executor(),
        data -> deliver(data, range, listener),
        reason -> {
          if (!host.isOver()) {
            listener.failed();
          }
        });
  }

  @Override
  public Preparation prepare(
      ObjectId head, Mutation mutation, Version version, Preparation.@Nullable Material material) {
    Transaction transaction = new Transaction();
    try {
      mutation.addTo(transaction, head);
    } catch (StoreException e) {
      transaction.close();
      throw e;
    }
    return new Preparation.Ready(
        Map.of(ObjectId.NO_SHARD, transaction), LogEntry.Change.ALL_SHARDS, Bytes.EMPTY);
  }

  @Override
  public void recover(
      ObjectId head, Version need, Map<Member, Missing.Lack> targets, RecoveryListener listener) {
    targets.forEach(
        (target, lack) -> {
          Consumer<RecoveryResult> done = result -> listener.finished(target, result);
          Sources sources = new Sources(host, head, need, done);
          new ObjectCopier(host, sources, host.pieceBytes(), head, target, done).start(lack);
        });
  }

  private void deliver(ByteBuf data, DataRange range, ReadListener listener) {
    if (host.isOver()) {
      data.release();
    } else if (data.readableBytes() != range.length()) {
      // The stored object is shorter than its own state says.
      data.release();
      listener.failed();
    } else {
      listener.done(data);
    }
  }
}
