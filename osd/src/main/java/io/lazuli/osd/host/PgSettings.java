package io.lazuli.osd.host;

import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.log.LogLimit;
import java.time.Duration;

/**
 * The limits of one shard.
 *
 * @param logBudget how many log entries all its PGs keep together, within the next two
 * @param minLogEntries per PG. The log is also the record of answered requests
 * @param maxLogEntries per PG, at most {@link PgCopy#MAX_LOG_ENTRIES}
 * @param writeWindow uncommitted writes per PG, at most {@link PgCopy#MAX_UNSETTLED_ENTRIES}
 * @param leaseTime how long a cut-off primary may serve reads, and so its successor may wait. All
 *     OSDs must have the same
 * @param pieceBytes how much of an object recovery moves at a time
 * @param scanObjects how many objects backfill compares at a time
 */
public record PgSettings(
    int logBudget,
    int minLogEntries,
    int maxLogEntries,
    int writeWindow,
    Duration leaseTime,
    int pieceBytes,
    int scanObjects) {
  /** About twice what an entry usually takes. */
  private static final long BYTES_PER_ENTRY = 256;

  /** For an OSD with one shard; see {@link #sharedBy}. */
  public static final PgSettings DEFAULT =
      new PgSettings(
          400_000,
          250,
          PgCopy.MAX_LOG_ENTRIES,
          PgCopy.MAX_UNSETTLED_ENTRIES,
          Duration.ofSeconds(1),
          2 << 20,
          128);

  public PgSettings {
    if (minLogEntries < 1
        || maxLogEntries < minLogEntries
        || maxLogEntries > PgCopy.MAX_LOG_ENTRIES
        || writeWindow < 1
        || writeWindow > PgCopy.MAX_UNSETTLED_ENTRIES) {
      throw new IllegalArgumentException(
          "a PG log cannot keep %d to %d entries with %d in flight"
              .formatted(minLogEntries, maxLogEntries, writeWindow));
    }
  }

  /** The settings of each of so many shards. */
  public PgSettings sharedBy(int shards) {
    return new PgSettings(
        logBudget / shards,
        minLogEntries,
        maxLogEntries,
        writeWindow,
        leaseTime,
        pieceBytes,
        scanObjects);
  }

  /** How long each log should be on a shard with so many PGs. */
  public LogLimit logLimit(int copies) {
    int share = Math.max(minLogEntries, logBudget / Math.max(1, copies));
    return new LogLimit(Math.min(maxLogEntries, share), share * BYTES_PER_ENTRY);
  }
}
