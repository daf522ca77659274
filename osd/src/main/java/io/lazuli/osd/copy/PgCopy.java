package io.lazuli.osd.copy;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.LogLimit;
import io.lazuli.osd.log.LogSegment;
import io.lazuli.osd.log.PgLog;
import io.lazuli.osd.log.Totals;
import io.lazuli.osd.log.Version;
import io.lazuli.protocol.map.Epoch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.OptionalLong;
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

  /** An idle copy is saved this often, which bounds the maps that a restart reads again. */
  private static final int SAVE_EVERY_EPOCHS = 50;

  private final ObjectStore store;
  private final Executor executor;
  private final CollectionId id;
  private final CopyRecords records;
  private final StoredObjects objects;
  private final MissingObjects missing;
  private StoredLog log;
  private Timeline timeline;
  private Milestones milestones;
  private Epoch lastActivated;
  private BackfillPosition backfill;

  private int leaseHolder;
  private Epoch savedAt;

  private CollectionInfo.@Nullable Compression compression;
  private int uncommitted;

  /** Frees what was kept for settled entries. It rides with the next write, to spare a commit. */
  private Transaction freeing = new Transaction();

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
    this.log = new StoredLog(records, log, header.settled());
    this.missing = new MissingObjects(records, objects, this::tracks, missing);
    this.timeline = header.timeline();
    this.milestones = header.milestones();
    this.lastActivated = header.lastActivated();
    this.backfill = header.backfill();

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
    return log.entries();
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
    return missing.view();
  }

  public boolean lacks(ObjectId head) {
    return missing.contains(head);
  }

  /** The version that the log gives an object, whether or not this copy has it. */
  public Version currentVersion(ObjectId head) {
    Missing item = missing().get(head);
    return item != null ? item.need() : objects.version(head);
  }

  public PgInfo info() {
    return new PgInfo(log().head(), log().tail(), lastActivated, backfill, milestones);
  }

  public Totals totals() {
    return log.totals(bits());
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
    if (!log.canTake(entry.version())) {
      write.close();
      throw new IllegalStateException(id + ": " + entry.version() + " cannot follow " + log());
    }
    records.putEntry(write, entry.version().counter(), encoded);
    submitWithFreeing(write, committed);
    log.appended(entry, encoded);
  }

  /** Submits a log entry without its write, which leaves the object missing here. */
  public void appendUnapplied(LogEntry entry, byte[] encoded, Runnable committed) {
    Transaction transaction = new Transaction();
    missing.markUnapplied(transaction, entry, id.shard());
    append(entry, encoded, transaction, committed);
  }

  public long nextCounter() {
    return log.head() + 1;
  }

  /**
   * Learns that all members have committed the entries up to a counter. They can never be undone,
   * so what was kept for that is freed, and the log is trimmed.
   */
  public void settle(long counter, LogLimit limit, @Nullable Rollback rollback) {
    rollForward(freeing, counter, rollback);
    if (log.trim(limit) || (rollback != null && log.isSettledFarAhead())) {
      save(new Transaction());
    }
  }

  /** Frees what {@link #settle} left for the next write, because none may come. */
  public void freeSettled() {
    if (!freeing.isEmpty()) {
      submitWithFreeing(new Transaction(), () -> {});
    }
  }

  /**
   * Makes the log end as the authoritative one does. Entries that it does not have are undone, or
   * their objects marked missing, as are the objects of the entries that are new here.
   *
   * @return false, with nothing changed, if the two logs have no version in common
   */
  public boolean merge(LogSegment authority, @Nullable Rollback rollback) {
    OptionalLong shared = log().lastShared(authority);
    if (shared.isEmpty()) {
      return false;
    }
    undoAfter(shared.getAsLong(), rollback);
    Transaction transaction = new Transaction();
    rollForward(transaction, Math.min(authority.tail().counter(), log.head()), rollback);
    log.extend(
        transaction, authority, entry -> missing.markUnapplied(transaction, entry, id.shard()));
    log().trimTo(authority.tail().counter());
    save(transaction);
    return true;
  }

  /** The encoded entries that are not known to be settled, oldest first. */
  public List<byte[]> unsettled() {
    return log.unsettled();
  }

  /** Undoes an entry and all after it, unless that has been done. */
  public void rewind(Version firstDivergent, @Nullable Rollback rollback) {
    if (firstDivergent.counter() > log.settled() && log().contains(firstDivergent)) {
      undoAfter(firstDivergent.counter() - 1, rollback);
    }
  }

  /** Replaces the log with a whole other one, after which no object is known to be current. */
  public void restartBackfill(LogSegment authority, @Nullable Rollback rollback) {
    Transaction transaction = new Transaction();
    rollForward(transaction, log.head(), rollback);
    backfill = BackfillPosition.START;
    lastActivated = Epoch.ZERO;
    missing.dropUntracked(transaction);
    records.clear(transaction);
    log = new StoredLog(records, new PgLog(authority.base()), authority.base().counter());
    log.extend(transaction, authority, entry -> {});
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
    differing.forEach((head, item) -> missing.mark(transaction, head, item));
    save(transaction);
  }

  /** Marks an object as missing because the store cannot write to it. */
  public void markDamaged(ObjectId head, Version need) {
    Transaction transaction = new Transaction();
    missing.mark(transaction, head, new Missing(need, Missing.Lack.EVERYTHING));
    submit(transaction);
  }

  /**
   * Submits the transaction that makes an object current.
   *
   * @throws StoreException if the store refuses it; then nothing has changed
   */
  public void recover(ObjectId head, Transaction transaction, Runnable committed) {
    if (lacks(head)) {
      records.removeMissing(transaction, head);
    }
    submit(transaction, committed);
    missing.forget(head);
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
    missing.dropUntracked(transaction);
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
    PgCopy child =
        new PgCopy(store, executor, childId, header(), log().duplicate(), new TreeMap<>());
    child.timeline = its;
    child.records.put(transaction, child.header());
    child.log.putAll(transaction);
    missing().forEach((head, item) -> child.missing.mark(transaction, head, item));
    return child;
  }

  /** Each entry goes in a transaction of its own, so that a refusal affects only its object. */
  private void undoAfter(long counter, @Nullable Rollback rollback) {
    while (log.head() > counter) {
      Transaction marking = new Transaction();
      LogEntry entry = log.removeHead(marking);
      if (rollback == null || !missing.rollBack(entry, rollback, this::submit)) {
        missing.markUndone(marking, entry);
        submit(marking);
      }
    }
  }

  private void rollForward(Transaction transaction, long through, @Nullable Rollback rollback) {
    log.settle(
        through,
        rollback == null
            ? null
            : entry -> {
              if (owns(requireNonNull(entry.change()).object())) {
                rollback.rollForward(entry, transaction);
              }
            });
  }

  private boolean owns(ObjectId head) {
    return ((head.hash() ^ id.seed()) & ((1L << bits()) - 1)) == 0;
  }

  private CopyRecords.Header header() {
    return new CopyRecords.Header(
        timeline, milestones, lastActivated, backfill, log().tail(), log.settled(), leaseHolder);
  }

  private void save(Transaction transaction) {
    records.put(transaction, header());
    savedAt = timeline.epoch();
    log.saved();
    submitWithFreeing(transaction, () -> {});
  }

  private void submitWithFreeing(Transaction transaction, Runnable committed) {
    if (freeing.isEmpty()) {
      submit(transaction, committed);
    } else {
      submit(transaction.append(freeing), committed);
      freeing = new Transaction();
    }
  }
}
