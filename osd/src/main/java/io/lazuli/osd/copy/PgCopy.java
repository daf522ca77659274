package io.lazuli.osd.copy;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.LogSegment;
import io.lazuli.osd.log.PgLog;
import io.lazuli.osd.log.Totals;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.map.Epoch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * One copy of a PG, in memory and in the store. Every change submits its transaction at once, so
 * the two differ only by what has not committed yet. Confined to its shard's thread.
 */
public final class PgCopy {
  /** The longest log that a copy may be asked to keep. */
  public static final int MAX_LOG_ENTRIES = 3000;

  /** How far the head may run ahead of what all members have committed. */
  public static final int MAX_UNSETTLED_ENTRIES = 512;

  private static final int MAX_TRIM_BATCH = 128;

  /** An idle copy is saved this often, which bounds the maps that a restart reads again. */
  private static final int SAVE_EVERY_EPOCHS = 50;

  private final ObjectStore store;
  private final Executor executor;
  private final CollectionId id;
  private final CopyRecords records;
  private final StoredObjects objects;
  private final NavigableMap<ObjectId, Missing> missing;
  private PgLog log;
  private Timeline timeline;
  private Milestones milestones;
  private Epoch lastActivated;
  private BackfillPosition backfill;
  private long settled;
  private int leaseHolder;
  private Epoch savedAt;
  private long savedSettled;
  private @Nullable Totals totals;
  private CollectionInfo.@Nullable Compression compression;
  private int uncommitted;

  private PgCopy(
      ObjectStore store,
      Executor executor,
      CollectionId id,
      CopyRecords.Header header,
      PgLog log,
      NavigableMap<ObjectId, Missing> missing) {
    this.store = store;
    this.executor = executor;
    this.id = id;
    this.records = new CopyRecords(id);
    this.objects = new StoredObjects(store, id);
    this.log = log;
    this.missing = missing;
    this.timeline = header.timeline();
    this.milestones = header.milestones();
    this.lastActivated = header.lastActivated();
    this.backfill = header.backfill();
    this.settled = header.settled();
    this.leaseHolder = header.leaseHolder();
    this.savedAt = timeline.epoch();
  }

  /** Makes an empty copy. Commits are reported on {@code executor}. */
  public static PgCopy create(
      ObjectStore store, Executor executor, CollectionId id, Timeline timeline) {
    CopyRecords.Header header =
        new CopyRecords.Header(
            timeline, Milestones.NONE, Epoch.ZERO, BackfillPosition.COMPLETE, Version.ZERO, 0, -1);
    PgCopy copy = new PgCopy(store, executor, id, header, new PgLog(Version.ZERO), new TreeMap<>());
    copy.save(new Transaction().createCollection(id, copy.bits()));
    return copy;
  }

  public static PgCopy load(ObjectStore store, Executor executor, CollectionId id) {
    CopyRecords records = new CopyRecords(id);
    CopyRecords.Header header = records.readHeader(store);
    PgLog log = records.readLog(store, header.logTail());
    return new PgCopy(store, executor, id, header, log, records.readMissing(store));
  }

  public CollectionId id() {
    return id;
  }

  public StoredObjects objects() {
    return objects;
  }

  /** For reading only. */
  public PgLog log() {
    return log;
  }

  public Timeline timeline() {
    return timeline;
  }

  public Milestones milestones() {
    return milestones;
  }

  /** The last OSD that this copy may have granted a read lease to, or -1. */
  public int leaseHolder() {
    return leaseHolder;
  }

  public NavigableMap<ObjectId, Missing> missing() {
    return Collections.unmodifiableNavigableMap(missing);
  }

  public boolean lacks(ObjectId head) {
    return !missing.isEmpty() && missing.containsKey(head);
  }

  /** The version that the log gives an object, whether or not this copy has it. */
  public Version currentVersion(ObjectId head) {
    Missing item = missing.get(head);
    return item != null ? item.need() : objects.version(head);
  }

  public PgInfo info() {
    return new PgInfo(log.head(), log.tail(), lastActivated, backfill, milestones);
  }

  public Totals totals() {
    if (totals == null && log.size() > 0) {
      totals = log.entryAt(log.head().counter()).totals().narrowedTo(bits());
    } else if (totals == null) {
      totals = log.head().isZero() ? Totals.none(bits()) : Totals.none(bits()).inexact();
    }
    return totals;
  }

  public int bits() {
    return timeline.mapping().bits();
  }

  /** Whether the log speaks for an object: it may also hold entries from before a split. */
  public boolean tracks(ObjectId head) {
    return owns(head) && backfill.covers(head);
  }

  /** Submits a transaction that leaves the copy's own records alone. */
  public void submit(Transaction transaction, Runnable committed) {
    store.submit(
        transaction,
        executor,
        () -> {
          uncommitted--;
          committed.run();
        });
    uncommitted++;
  }

  /** Submits a transaction that nothing waits for. */
  public void submit(Transaction transaction) {
    submit(transaction, () -> {});
  }

  /** Runs an action once all that this copy has submitted is durable, which may be at once. */
  public void whenDurable(Runnable action) {
    if (uncommitted == 0) {
      action.run();
    } else {
      submit(new Transaction(), action);
    }
  }

  /** Takes in a map that does not split the PG. */
  public void advance(Timeline next) {
    timeline = next;
    if (next.epoch().value() - savedAt.value() >= SAVE_EVERY_EPOCHS) {
      save(new Transaction());
    }
  }

  /** Sets which of the collection's later writes are compressed. */
  public void compress(CollectionInfo.Compression mode) {
    if (mode != compression) {
      compression = mode;
      submit(new Transaction().setCompression(id, mode));
    }
  }

  /** Keeps whatever is newer in another copy's milestones. */
  public void learn(Milestones other) {
    Milestones newest = milestones.newest(other);
    if (!newest.equals(milestones)) {
      milestones = newest;
      timeline = timeline.since(newest.lastStarted());
      save(new Transaction());
    }
  }

  /**
   * Submits a write together with its log entry.
   *
   * @throws StoreException if the store refuses the write; then nothing has changed
   */
  public void append(LogEntry entry, byte[] encoded, Transaction write, Runnable committed) {
    if (log.size() >= CopyRecords.LOG_SLOTS || entry.version().counter() != nextCounter()) {
      write.close();
      throw new IllegalStateException(id + ": " + entry.version() + " cannot follow " + log);
    }
    records.putEntry(write, entry.version().counter(), encoded);
    submit(write, committed);
    log.append(entry.version(), encoded);
    totals = entry.totals();
  }

  /** Submits a log entry without its write, which leaves the object missing here. */
  public void appendUnapplied(LogEntry entry, byte[] encoded, Runnable committed) {
    Transaction transaction = new Transaction();
    noteUnapplied(transaction, entry);
    append(entry, encoded, transaction, committed);
  }

  public long nextCounter() {
    return log.head().counter() + 1;
  }

  /**
   * Learns that all members have committed the entries up to a counter. They can never be undone,
   * so what was kept for that is freed, and the log is trimmed to about {@code keepEntries}.
   */
  public void settle(long counter, int keepEntries, @Nullable Rollback rollback) {
    if (rollback != null && counter > settled) {
      Transaction transaction = new Transaction();
      rollForward(transaction, counter, rollback);
      if (!transaction.isEmpty()) {
        submit(transaction);
      }
    }
    settled = Math.max(settled, counter);
    long newTail = Math.min(settled, log.head().counter() - keepEntries);
    if (newTail - log.tail().counter() > Math.min(MAX_TRIM_BATCH, keepEntries / 4)) {
      log.trimTo(newTail);
      save(new Transaction());
    } else if (rollback != null && settled - savedSettled > MAX_TRIM_BATCH) {
      save(new Transaction());
    }
  }

  /**
   * Makes the log end as the authoritative one does. Entries that it does not have are undone, or
   * their objects marked missing, as are the objects of the entries that are new here.
   *
   * @return false, with nothing changed, if the two logs have no version in common
   */
  public boolean merge(LogSegment authority, @Nullable Rollback rollback) {
    OptionalLong shared = log.lastShared(authority);
    if (shared.isEmpty()) {
      return false;
    }
    Transaction transaction = new Transaction();
    undoAfter(transaction, shared.getAsLong(), rollback);
    rollForward(transaction, Math.min(authority.tail().counter(), shared.getAsLong()), rollback);
    while (log.head().counter() < authority.headCounter()) {
      noteUnapplied(transaction, takeNext(transaction, authority));
    }

    log.trimTo(authority.tail().counter());
    settled = Math.max(Math.min(settled, shared.getAsLong()), log.tail().counter());
    save(transaction);
    return true;
  }

  /** Replaces the log with a whole other one, after which no object is known to be current. */
  public void restartBackfill(LogSegment authority, @Nullable Rollback rollback) {
    Transaction transaction = new Transaction();
    rollForward(transaction, log.head().counter(), rollback);
    records.clear(transaction);
    missing.clear();
    backfill = BackfillPosition.START;
    lastActivated = Epoch.ZERO;
    log = new PgLog(authority.base());
    totals = null;
    settled = authority.base().counter();
    while (log.head().counter() < authority.headCounter()) {
      takeNext(transaction, authority);
    }
    save(transaction);
  }

  /** Gives up the log and with it every claim to an object, before they are deleted. */
  public void abandon(@Nullable Rollback rollback) {
    restartBackfill(new LogSegment(Version.ZERO, Version.ZERO, List.of()), rollback);
  }

  /** Records that the log is that of an activation, under a primary who may ask for leases. */
  public void activate(Epoch interval, int primary) {
    lastActivated = interval;
    leaseHolder = primary;
    save(new Transaction());
  }

  /** Moves the position on, over objects that are current here except for {@code differing}. */
  public void advanceBackfill(BackfillPosition position, Map<ObjectId, Missing> differing) {
    Transaction transaction = new Transaction();
    backfill = position;
    differing.forEach((head, item) -> markMissing(transaction, head, item));
    save(transaction);
  }

  /** Marks an object as missing because the store cannot write to it. */
  public void markDamaged(ObjectId head, Version need) {
    Transaction transaction = new Transaction();
    markMissing(transaction, head, new Missing(need, Missing.Lack.EVERYTHING));
    submit(transaction);
  }

  /**
   * Submits the transaction that makes an object current.
   *
   * @throws StoreException if the store refuses it; then nothing has changed
   */
  public void recover(ObjectId head, Transaction transaction, Runnable committed) {
    if (missing.containsKey(head)) {
      records.removeMissing(transaction, head);
    }
    submit(transaction, committed);
    missing.remove(head);
  }

  /**
   * Takes in a map that splits the PG. Each child gets the whole log, and with it the answers to
   * all requests; no object is touched.
   */
  public List<PgCopy> split(Timeline next, Map<CollectionId, Timeline> children) {
    Map<CollectionId, Integer> childBits = new TreeMap<>();
    children.forEach((child, its) -> childBits.put(child, its.mapping().bits()));
    Transaction transaction =
        new Transaction().splitCollection(id, next.mapping().bits(), childBits);
    List<PgCopy> copies = new ArrayList<>();
    children.forEach((child, its) -> copies.add(child(transaction, child, its)));
    timeline = next;
    for (ObjectId head : List.copyOf(missing.keySet())) {
      if (!owns(head)) {
        clearMissing(transaction, head);
      }
    }
    save(transaction);
    // A child must not report what it inherited before that is durable.
    copies.forEach(child -> child.submit(new Transaction()));
    return copies;
  }

  /** Removes the records and the collection, which must hold nothing else. */
  public void destroy() {
    Transaction transaction = new Transaction();
    records.clear(transaction);
    submit(transaction.removeCollection(id));
  }

  private PgCopy child(Transaction transaction, CollectionId childId, Timeline its) {
    PgCopy child = new PgCopy(store, executor, childId, header(), log.duplicate(), new TreeMap<>());
    child.timeline = its;
    child.records.put(transaction, child.header());
    for (long counter = log.tail().counter() + 1; counter < nextCounter(); counter++) {
      child.records.putEntry(transaction, counter, log.encodedAt(counter));
    }
    missing.forEach((head, item) -> child.markMissing(transaction, head, item));
    return child;
  }

  private void undoAfter(Transaction transaction, long shared, @Nullable Rollback undo) {
    Set<ObjectId> rolledBack = new HashSet<>();
    while (log.head().counter() > shared) {
      LogEntry entry = log.removeHead();
      records.removeEntry(transaction, entry.version().counter());
      LogEntry.Change change = entry.change();
      if (change == null || !tracks(change.object())) {
        continue;
      }
      ObjectId head = change.object();
      if (undo != null && !lacks(head) && undo.rollBack(entry, transaction)) {
        rolledBack.add(head);
        continue;
      }
      markMissing(transaction, head, new Missing(change.before(), Missing.Lack.DATA));
      // The entry may never have been applied. The store does not show this transaction yet.
      if (!rolledBack.contains(head)
          && requireNonNull(missing.get(head)).lack() != Missing.Lack.EVERYTHING
          && objects.version(head).equals(change.before())) {
        clearMissing(transaction, head);
      }
    }
  }

  private void rollForward(Transaction transaction, long through, @Nullable Rollback rollback) {
    if (rollback == null) {
      return;
    }
    for (long counter = Math.max(settled, log.tail().counter()); counter < through; counter++) {
      LogEntry entry = log.entryAt(counter + 1);
      if (entry.change() != null && owns(entry.change().object())) {
        rollback.rollForward(entry, transaction);
      }
    }
  }

  private LogEntry takeNext(Transaction transaction, LogSegment authority) {
    byte[] encoded = authority.encodedAt(nextCounter());
    LogEntry entry = LogEntry.decode(encoded);
    records.putEntry(transaction, nextCounter(), encoded);
    log.append(entry.version(), encoded);
    return entry;
  }

  private void noteUnapplied(Transaction transaction, LogEntry entry) {
    LogEntry.Change change = entry.change();
    if (change != null) {
      markMissing(transaction, change.object(), Missing.of(change, id.shard()));
    }
  }

  private void markMissing(Transaction transaction, ObjectId head, Missing item) {
    if (tracks(head)) {
      records.putMissing(transaction, head, missing.merge(head, item, Missing::then));
    }
  }

  private void clearMissing(Transaction transaction, ObjectId head) {
    missing.remove(head);
    records.removeMissing(transaction, head);
  }

  private boolean owns(ObjectId head) {
    return ((head.hash() ^ id.seed()) & ((1L << bits()) - 1)) == 0;
  }

  private CopyRecords.Header header() {
    return new CopyRecords.Header(
        timeline, milestones, lastActivated, backfill, log.tail(), settled, leaseHolder);
  }

  private void save(Transaction transaction) {
    records.put(transaction, header());
    savedAt = timeline.epoch();
    savedSettled = settled;
    totals = null;
    submit(transaction);
  }
}
