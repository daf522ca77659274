package io.lazuli.bluestore.zoned.clean;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import java.util.concurrent.locks.LockSupport;

/** Spreads writers' waiting for the cleaner over all their writes, so that none meets a wall. */
final class Pacer {
  /** Shorter sleeps cost more than they last, so they are saved up. */
  private static final long MIN_SLEEP_NANOS = 200_000;

  private static final long MAX_SLEEP_NANOS = 100_000_000;

  private double nanosPerByteWon;
  private long nextAdmission = System.nanoTime();

  synchronized void noteCleaning(long bytesWon, long nanos) {
    double measured = (double) nanos / Math.max(BLOCK_BYTES, bytesWon);
    nanosPerByteWon = nanosPerByteWon == 0 ? measured : (nanosPerByteWon + measured) / 2;
  }

  /**
   * Delays a write. At a shortage of one half, writers go exactly as fast as the cleaner.
   *
   * @param shortage from 0, when cleaning has just become necessary, to 1, when no room is left
   */
  void delay(long bytes, double shortage) {
    long sleep;
    synchronized (this) {
      long now = System.nanoTime();
      long cost = (long) (bytes * nanosPerByteWon * 2 * shortage);
      sleep = Math.min(MAX_SLEEP_NANOS, Math.max(0, nextAdmission - now) + cost);
      nextAdmission = now + sleep;
    }
    if (sleep >= MIN_SLEEP_NANOS) {
      LockSupport.parkNanos(sleep);
    }
  }
}
