package io.lazuli.osd.copy;

import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.log.LogEntry;
import io.lazuli.osd.log.LogLimit;
import io.lazuli.osd.log.LogSegment;
import io.lazuli.osd.log.PgLog;
import io.lazuli.osd.log.Totals;
import io.lazuli.osd.log.Version;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** A copy's log in memory and in its records, and how far it is settled. */
final class StoredLog {
  /** The header is saved about once in so many entries. */
  private static final int BATCH_ENTRIES = 128;

  private final CopyRecords records;
  private final PgLog entries;
  private long settled;
  private long settledWhenSaved;
  private @Nullable Totals headTotals;

  /** The entries up to {@code settled} can no longer be undone. */
  StoredLog(CopyRecords records, PgLog entries, long settled) {
    this.records = records;
    this.entries = entries;
    this.settled = Math.min(settled, entries.head().counter());
    this.settledWhenSaved = settled;
  }

  PgLog entries() {
    return entries;
  }

  long head() {
    return entries.head().counter();
  }

  long settled() {
    return Math.max(settled, entries.tail().counter());
  }

  /** The totals after the last entry, of the PG as it was then. */
  Totals totals(int bits) {
    if (headTotals == null && entries.size() > 0) {
      headTotals = entries.entryAt(head()).totals();
    }
    if (headTotals == null) {
      return entries.head().isZero() ? Totals.none(bits) : Totals.none(bits).inexact();
    }
    return headTotals.narrowedTo(bits);
  }

  boolean canTake(Version version) {
    return version.counter() == head() + 1 && entries.size() < CopyRecords.LOG_SLOTS;
  }

  /** Takes in an entry whose record has been submitted. */
  void appended(LogEntry entry, byte[] encoded) {
    entries.append(entry.version(), encoded);
    headTotals = entry.totals();
  }

  /** Appends the entries of another log that lie beyond the head. */
  void extend(Transaction transaction, LogSegment other, Consumer<LogEntry> each) {
    while (head() < other.headCounter()) {
      byte[] encoded = other.encodedAt(head() + 1);
      LogEntry entry = LogEntry.decode(encoded);
      records.putEntry(transaction, head() + 1, encoded);
      appended(entry, encoded);
      each.accept(entry);
    }
  }

  LogEntry removeHead(Transaction transaction) {
    records.removeEntry(transaction, head());
    headTotals = null;
    settled = Math.min(settled, head() - 1);
    return entries.removeHead();
  }

  /** Settles the entries up to a counter, showing those with a change to {@code each} if given. */
  void settle(long counter, @Nullable Consumer<LogEntry> each) {
    for (long next = settled() + 1; each != null && next <= counter; next++) {
      LogEntry entry = entries.entryAt(next);
      if (entry.change() != null) {
        each.accept(entry);
      }
    }
    settled = Math.max(settled, counter);
  }

  /** Forgets a batch of settled entries if the log is well over its limit, and tells whether. */
  boolean trim(LogLimit limit) {
    long oldTail = entries.tail().counter();
    long byCount = Math.min(settled, head() - limit.entries());
    if (byCount - oldTail > Math.min(BATCH_ENTRIES, limit.entries() / 4)) {
      entries.trimTo(byCount);
    }
    if (entries.bytes() > limit.bytes()) {
      long last = Math.min(settled, head() - 1);
      while (entries.bytes() > limit.bytes() - limit.bytes() / 8
          && entries.tail().counter() < last) {
        entries.trimTo(entries.tail().counter() + 1);
      }
    }
    return entries.tail().counter() > oldTail;
  }

  /** Whether a restart would have to settle many entries again. */
  boolean isSettledFarAhead() {
    return settled - settledWhenSaved > BATCH_ENTRIES;
  }

  void saved() {
    settledWhenSaved = settled;
  }

  List<byte[]> unsettled() {
    return LongStream.rangeClosed(settled() + 1, head()).mapToObj(entries::encodedAt).toList();
  }

  /** Adds the records of all entries, for a copy that is being split off. */
  void putAll(Transaction transaction) {
    for (long counter = entries.tail().counter() + 1; counter <= head(); counter++) {
      records.putEntry(transaction, counter, entries.encodedAt(counter));
    }
  }
}
