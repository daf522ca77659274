package io.lazuli.osd.erasure;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.backend.Backend;
import io.lazuli.osd.backend.BackendHost;
import io.lazuli.osd.backend.Preparation;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.StoredObjects;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.StoredObject;
import io.lazuli.osd.task.DataRange;
import java.util.BitSet;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads, writes and rebuilds the shards of an active PG. It keeps no cache of writes in flight:
 * each shard serves a read after the writes that were sent before it, committed or not.
 */
final class ErasureBackend implements Backend {
  private final BackendHost host;
  private final Layout layout;
  private final ShardReader reader;

  ErasureBackend(BackendHost host, Layout layout) {
    this.host = host;
    this.layout = layout;
    this.reader = new ShardReader(host, layout);
  }

  @Override
  public ObjectView view(ObjectId head) {
    return new ShardView(new StoredObject(host.store(), local(head)));
  }

  @Override
  public boolean canRead(ObjectId head) {
    return shardsAtHand(head).cardinality() >= layout.dataShards();
  }

  @Override
  public void read(ObjectId head, DataRange range, ReadListener listener) {
    ObjectView view = view(head);
    Version version = StoredObjects.versionOf(view.state(ObjectId.HEAD));
    long size = requireNonNull(view.state(range.snap())).size();
    ShardReader.Source source = new ShardReader.Source(head, range.snap(), version, size);
    new LogicalRead(host, reader, source, range, listener).start();
  }

  @Override
  public Preparation prepare(
      ObjectId head, Mutation mutation, Version version, Preparation.@Nullable Material material) {
    Edit edit = new Edit(mutation);
    StripeUpdate update = new StripeUpdate(layout, edit);
    OldRows old =
        material instanceof OldRows fetched && update.isServedBy(fetched) ? fetched : null;
    if (old == null) {
      old = update.cheapestReads(() -> shardsAtHand(head), host.self().shard());
    }
    if (!old.isComplete()) {
      OldRows unread = old;
      ShardReader.Source source =
          new ShardReader.Source(
              head,
              edit.baseSnapshot(),
              StoredObjects.versionOf(mutation.before()),
              edit.baseSize());
      return (Preparation.NeedsRead) (ready, failed) -> unread.fetch(reader, source, ready, failed);
    }
    UndoRecord undo = UndoRecord.of(edit, update.replacedRows(), host.store(), local(head));
    return new ShardWrites(layout, head, version, edit, undo).build(update, old, host.allocator());
  }

  @Override
  public void recover(
      ObjectId head, Version need, Map<Member, Missing.Lack> targets, RecoveryListener listener) {
    targets.forEach(
        (target, lack) ->
            new ShardRebuild(
                    host, reader, head, need, target, result -> listener.finished(target, result))
                .start(lack));
  }

  @Override
  public void close() {
    reader.close();
  }

  private ObjectId local(ObjectId head) {
    return head.withShard(host.self().shard());
  }

  private BitSet shardsAtHand(ObjectId head) {
    BitSet shards = new BitSet();
    host.holders(head).forEach(holder -> shards.set(holder.shard()));
    return shards;
  }
}
