package io.lazuli.s3.data;

import io.lazuli.protocol.index.Commit;
import io.lazuli.protocol.index.Row;
import io.lazuli.protocol.index.RowKey;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.index.Index;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A row that a living request keeps young. The collector acts only on rows that have aged. */
public final class Lease {
  private static final Logger LOG = LoggerFactory.getLogger(Lease.class);

  private final Index index;
  private final RowKey key;
  private final Row row;
  private final boolean mayRecreate;
  private @Nullable Future<?> renewals;
  private long firstRenewalNanos;
  private boolean isWritten;
  private boolean isOver;
  private volatile boolean isLost;

  /** Takes whether a renewal may bring the row back after the collector has taken it. */
  Lease(Index index, RowKey key, Row row, boolean mayRecreate) {
    this.index = index;
    this.key = key;
    this.row = row;
    this.mayRecreate = mayRecreate;
  }

  synchronized void keepUpWith(Future<?> schedule, long periodMillis) {
    renewals = schedule;
    firstRenewalNanos = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(periodMillis);
  }

  /** False while the lease is too new for the collector to have taken it. */
  synchronized boolean mayHaveLapsed() {
    return System.nanoTime() - firstRenewalNanos > 0;
  }

  /** Writes the row, or makes it young again. */
  synchronized void renew() {
    if (!isOver) {
      Commit commit = new Commit(key.name()).put(key, row);
      if (isWritten && !mayRecreate) {
        commit.expectUnchanged(key, row);
      }
      isWritten = true;
      isLost = !index.commitEvenIfFull(commit);
    }
  }

  /** Whether a renewal has found that the collector took the row. */
  boolean isLost() {
    return isLost;
  }

  void renewQuietly() {
    try {
      renew();
    } catch (RadosException | S3Exception e) {
      LOG.debug("a lease on {} was not renewed", key.name(), e);
    }
  }

  /** Makes a commit depend on the lease, and end it. */
  void handOverTo(Commit commit) {
    commit.expectUnchanged(key, row).remove(key);
  }

  boolean isHeld() {
    Row stored = index.get(key);
    return stored != null && stored.token() == row.token();
  }

  /**
   * Tells whether the lease was still held; no commit that depends on it can succeed afterwards.
   */
  boolean revoke() {
    return index.commitEvenIfFull(
        new Commit(key.name()).expectUnchanged(key, row).put(key, Row.of(0, row.payload())));
  }

  /** Ends the renewals, and tells whether there may be a row. */
  synchronized boolean stop() {
    isOver = true;
    if (renewals != null) {
      renewals.cancel(false);
    }
    return isWritten;
  }

  /** Leaves a row for the collector again, which no commit can depend on. */
  void abandon() {
    index.commitEvenIfFull(new Commit(key.name()).put(key, Row.of(0, row.payload())));
  }

  void removeRow() {
    index.commitEvenIfFull(new Commit(key.name()).remove(key));
  }
}
