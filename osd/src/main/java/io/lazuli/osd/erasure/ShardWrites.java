package io.lazuli.osd.erasure;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.backend.Preparation;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.Change;
import io.netty.buffer.ByteBufAllocator;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Builds the transaction of each shard for one write: first what it keeps, then what it changes.
 */
final class ShardWrites {
  private final Layout layout;
  private final ObjectId head;
  private final Version version;
  private final Edit edit;
  private final UndoRecord undo;
  private final Bytes record;

  ShardWrites(Layout layout, ObjectId head, Version version, Edit edit, UndoRecord undo) {
    this.layout = layout;
    this.head = head;
    this.version = version;
    this.edit = edit;
    this.undo = undo;
    this.record = edit.createsObject() ? Bytes.EMPTY : undo.encode();
  }

  Preparation.Ready build(StripeUpdate update, OldRows old, ByteBufAllocator allocator) {
    List<Transaction> rowChanges = rowChanges(update, old, allocator);
    Map<Integer, Transaction> transactions = new TreeMap<>();
    long touched = edit.changesOnlyRowsAndAttributes() ? 0 : LogEntry.Change.ALL_SHARDS;
    try {
      for (int shard = 0; shard < layout.shards(); shard++) {
        boolean isTouched =
            touched == LogEntry.Change.ALL_SHARDS
                || shard >= Long.SIZE
                || !rowChanges.get(shard).isEmpty();
        touched |= isTouched && shard < Long.SIZE ? 1L << shard : 0;
        transactions.put(shard, new Transaction());
        fill(requireNonNull(transactions.get(shard)), shard, isTouched, rowChanges.get(shard));
      }
    } catch (StoreException e) {
      transactions.values().forEach(Transaction::close);
      throw e;
    } finally {
      rowChanges.forEach(Transaction::close);
    }
    return new Preparation.Ready(transactions, touched, isRecordLogged() ? record : Bytes.EMPTY);
  }

  /** A full store takes old omap values back only in exchange for an object, the stored record. */
  private boolean isRecordLogged() {
    return record.length() <= ShardRollback.MAX_LOGGED_BYTES
        && undo.omap().values().stream().noneMatch(Optional::isPresent);
  }

  private List<Transaction> rowChanges(
      StripeUpdate update, OldRows old, ByteBufAllocator allocator) {
    List<Transaction> changes = new ArrayList<>();
    long[] sizes = new long[layout.shards()];
    for (int shard = 0; shard < layout.shards(); shard++) {
      Transaction transaction = new Transaction();
      ObjectId object = head.withShard(shard);
      sizes[shard] = layout.rowsBelow(shard, edit.keptBytes());
      if (sizes[shard] < layout.rowsBelow(shard, edit.baseSize())) {
        transaction.truncate(object, sizes[shard]);
      }
      update
          .holesOn(shard)
          .runs()
          .forEach(run -> transaction.zero(object, run.offset(), run.length()));
      changes.add(transaction);
    }
    update.compute(
        old,
        allocator,
        (shard, firstRow, rows) -> {
          changes.get(shard).write(head.withShard(shard), firstRow, rows);
          sizes[shard] = Math.max(sizes[shard], firstRow + rows.readableBytes());
        });
    for (int shard = 0; shard < layout.shards(); shard++) {
      long size = layout.rowsBelow(shard, edit.newSize());
      if (sizes[shard] != size) {
        changes.get(shard).truncate(head.withShard(shard), size);
      }
    }
    return changes;
  }

  private void fill(Transaction transaction, int shard, boolean isTouched, Transaction rowChanges) {
    ObjectId object = head.withShard(shard);
    if (!isRecordLogged()) {
      ShardRollback.storeRecord(transaction, object, version, record);
    }
    changeClones(transaction, object);
    ObjectId kept = ShardRollback.kept(object, ObjectId.HEAD, version);
    if (undo.keepsHeadWhole() && edit.replacesHead()) {
      transaction.rename(object, kept);
    } else if (undo.keepsHeadWhole()) {
      transaction.cloneObject(object, kept);
    } else if (isTouched) {
      for (Range run : undo.rowsOn(layout, shard)) {
        transaction.cloneRange(object, run.offset(), run.length(), kept, run.offset());
      }
    }
    Change.Copy rollback = edit.rollback();
    if (rollback != null) {
      rollback.addTo(transaction, object);
    }
    transaction.append(rowChanges);
    edit.headChanges().forEach(change -> change.addTo(transaction, object));
  }

  private void changeClones(Transaction transaction, ObjectId object) {
    for (long snapshot : undo.keptWhole()) {
      if (snapshot != ObjectId.HEAD) {
        ObjectId clone = object.withSnapshot(snapshot);
        ObjectId kept = ShardRollback.kept(object, snapshot, version);
        if (edit.cloneChanges().contains(new Change.Remove(snapshot))) {
          transaction.rename(clone, kept);
        } else {
          transaction.cloneObject(clone, kept);
        }
      }
    }
    edit.cloneChanges().forEach(change -> change.addTo(transaction, object));
  }
}
