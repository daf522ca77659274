package io.lazuli.osd.copy;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.log.LogEntry;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The objects that a copy lacks, in memory and in its records. */
final class MissingObjects {
  private final CopyRecords records;
  private final StoredObjects objects;
  private final Predicate<ObjectId> isTracked;
  private final NavigableMap<ObjectId, Missing> items;
  private final NavigableMap<ObjectId, Missing> view;

  /** Objects for which {@code isTracked} does not hold are never marked. */
  MissingObjects(
      CopyRecords records,
      StoredObjects objects,
      Predicate<ObjectId> isTracked,
      NavigableMap<ObjectId, Missing> items) {
    this.records = records;
    this.objects = objects;
    this.isTracked = isTracked;
    this.items = items;
    this.view = Collections.unmodifiableNavigableMap(items);
  }

  NavigableMap<ObjectId, Missing> view() {
    return view;
  }

  boolean contains(ObjectId head) {
    return !items.isEmpty() && items.containsKey(head);
  }

  void mark(Transaction transaction, ObjectId head, Missing item) {
    if (isTracked.test(head)) {
      records.putMissing(transaction, head, items.merge(head, item, Missing::then));
    }
  }

  /** Marks the object of an entry that this shard logs without its write. */
  void markUnapplied(Transaction transaction, LogEntry entry, int shard) {
    LogEntry.Change change = entry.change();
    if (change != null) {
      mark(transaction, change.object(), Missing.of(change, shard));
    }
  }

  /** Forgets an object whose record has been removed by a submitted transaction. */
  void forget(ObjectId head) {
    items.remove(head);
  }

  /** Forgets the objects that are no longer tracked. */
  void dropUntracked(Transaction transaction) {
    for (ObjectId head : List.copyOf(items.keySet())) {
      if (!isTracked.test(head)) {
        clear(transaction, head);
      }
    }
  }

  /**
   * Undoes the newest entry in place and removes its record. Tells whether that worked: the shard
   * may not have kept what it takes, or its store may be full or damaged.
   */
  boolean rollBack(LogEntry entry, Rollback rollback, Consumer<Transaction> store) {
    LogEntry.Change change = entry.change();
    if (change == null || !isTracked.test(change.object()) || contains(change.object())) {
      return false;
    }
    try (Transaction transaction = new Transaction()) {
      if (!rollback.rollBack(entry, transaction)) {
        return false;
      }
      records.removeEntry(transaction, entry.version().counter());
      store.accept(transaction);
      return true;
    } catch (StoreException e) {
      if (e.reason() == StoreException.Reason.STOPPED) {
        throw e;
      }
      return false;
    }
  }

  /** Marks the object of an entry that was taken back, unless its write was never applied. */
  void markUndone(Transaction transaction, LogEntry entry) {
    LogEntry.Change change = entry.change();
    if (change != null && isTracked.test(change.object())) {
      ObjectId head = change.object();
      mark(transaction, head, new Missing(change.before(), Missing.Lack.DATA));
      if (requireNonNull(items.get(head)).lack() != Missing.Lack.EVERYTHING
          && objects.version(head).equals(change.before())) {
        clear(transaction, head);
      }
    }
  }

  private void clear(Transaction transaction, ObjectId head) {
    items.remove(head);
    records.removeMissing(transaction, head);
  }
}
