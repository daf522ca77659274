package io.lazuli.osd.erasure;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.copy.Rollback;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.Version;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Undoes writes on one shard, or frees what was kept for that. A short {@link UndoRecord} rides in
 * the log entry; a long one is stored beside the generations, so that logs stay small.
 */
final class ShardRollback implements Rollback {
  static final int MAX_LOGGED_BYTES = 192;

  /** No clone has this id, and it sorts within the object's family. */
  private static final long RECORD_SNAPSHOT = 0;

  /** Attribute values are limited, whereas an omap takes any number of these. */
  private static final int RECORD_PART_BYTES = 1 << 20;

  private final ObjectStore store;
  private final Layout layout;
  private final int shard;

  ShardRollback(ObjectStore store, Layout layout, int shard) {
    this.store = store;
    this.layout = layout;
    this.shard = shard;
  }

  /** Where a shard keeps what the write with this version replaces of a head or clone. */
  static ObjectId kept(ObjectId head, long snapshot, Version version) {
    long generation =
        (long) version.epoch().value() << Integer.SIZE | (version.counter() & 0xffffffffL);
    return head.withSnapshot(snapshot).withGeneration(generation);
  }

  static void storeRecord(Transaction transaction, ObjectId head, Version version, Bytes record) {
    for (int at = 0; at < record.length(); at += RECORD_PART_BYTES) {
      int end = Math.min(record.length(), at + RECORD_PART_BYTES);
      transaction.omapSet(
          kept(head, RECORD_SNAPSHOT, version),
          Bytes.wrap(new Encoder(Integer.BYTES).u32(at).finish()),
          Bytes.wrap(Arrays.copyOfRange(record.array(), at, end)));
    }
  }

  @Override
  public boolean rollBack(LogEntry entry, Transaction transaction) {
    LogEntry.Change change = requireNonNull(entry.change());
    ObjectId head = change.object().withShard(shard);
    if (change.before().isZero()) {
      transaction.remove(head);
      return true;
    }
    UndoRecord undo = recordOf(entry, head);
    if (undo == null || !generations(entry, head, undo).stream().allMatch(this::exists)) {
      return false;
    }
    undo.newClones().forEach(clone -> transaction.remove(head.withSnapshot(clone)));
    for (long snapshot : undo.keptWhole()) {
      transaction.rename(kept(head, snapshot, entry.version()), head.withSnapshot(snapshot));
    }
    if (!undo.keepsHeadWhole()) {
      restoreInPlace(transaction, entry, head, undo);
    }
    generations(entry, head, undo).forEach(transaction::remove);
    return true;
  }

  @Override
  public void rollForward(LogEntry entry, Transaction transaction) {
    LogEntry.Change change = requireNonNull(entry.change());
    if (!change.before().isZero()) {
      ObjectId head = change.object().withShard(shard);
      UndoRecord undo = recordOf(entry, head);
      if (undo != null) {
        generations(entry, head, undo).forEach(transaction::remove);
      }
    }
  }

  private void restoreInPlace(
      Transaction transaction, LogEntry entry, ObjectId head, UndoRecord undo) {
    if (requireNonNull(entry.change()).touches(shard)) {
      ObjectId kept = kept(head, ObjectId.HEAD, entry.version());
      transaction.truncate(head, layout.rowsBelow(shard, undo.oldSize()));
      for (Range run : undo.rowsOn(layout, shard)) {
        transaction.cloneRange(kept, run.offset(), run.length(), head, run.offset());
      }
    }
    undo.attributes()
        .forEach(
            (name, old) ->
                old.ifPresentOrElse(
                    value -> transaction.setAttribute(head, name, value),
                    () -> transaction.removeAttribute(head, name)));
    undo.omap()
        .forEach(
            (key, old) ->
                old.ifPresentOrElse(
                    value -> transaction.omapSet(head, key, value),
                    () -> transaction.omapRemove(head, key)));
  }

  /** All the objects that this shard made for undoing the entry, if it applied it. */
  private List<ObjectId> generations(LogEntry entry, ObjectId head, UndoRecord undo) {
    LogEntry.Change change = requireNonNull(entry.change());
    List<Long> snapshots = new ArrayList<>(undo.keptWhole());
    if (change.touches(shard) && !undo.rowsOn(layout, shard).isEmpty()) {
      snapshots.add(ObjectId.HEAD);
    }
    if (change.rollback().isEmpty()) {
      snapshots.add(RECORD_SNAPSHOT);
    }
    return snapshots.stream().map(snapshot -> kept(head, snapshot, entry.version())).toList();
  }

  private @Nullable UndoRecord recordOf(LogEntry entry, ObjectId head) {
    Bytes logged = requireNonNull(entry.change()).rollback();
    if (!logged.isEmpty()) {
      return UndoRecord.decode(logged);
    }
    ObjectId stored = kept(head, RECORD_SNAPSHOT, entry.version());
    if (!exists(stored)) {
      return null;
    }
    Encoder whole = new Encoder(MAX_LOGGED_BYTES);
    store
        .omapRange(stored, Bytes.EMPTY, null, Integer.MAX_VALUE, Long.MAX_VALUE)
        .forEach((key, part) -> whole.raw(part.array()));
    return UndoRecord.decode(Bytes.wrap(whole.finish()));
  }

  private boolean exists(ObjectId object) {
    return store.stat(object) != null;
  }
}
