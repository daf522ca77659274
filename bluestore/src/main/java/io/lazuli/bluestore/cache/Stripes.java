package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.kv.Database;
import java.util.function.LongSupplier;

/**
 * Divides objects among locks and caches by the low bits of their hash. Those are the bits that
 * choose a PG, so threads that serve different PGs seldom meet, and a split changes nothing here. A
 * set of stripes is a {@code long} with one bit for each.
 */
public final class Stripes {
  public static final long ALL = -1L;

  static final int COUNT = Long.SIZE;

  private final Stripe[] stripes = new Stripe[COUNT];

  public Stripes(Database database, long cacheBytes, LongSupplier committedSequence) {
    CacheLimit limit = new CacheLimit(cacheBytes);
    for (int i = 0; i < COUNT; i++) {
      stripes[i] = new Stripe(database, limit, committedSequence);
    }
  }

  /** Returns the set that holds just the stripe of a hash. */
  public static long setOf(int hash) {
    return 1L << (hash & (COUNT - 1));
  }

  public Stripe of(int hash) {
    return stripes[hash & (COUNT - 1)];
  }

  /** Locks a set of stripes, always in the same order, so that two callers cannot deadlock. */
  @SuppressWarnings("LockNotBeforeTry") // The caller unlocks.
  public void lock(long set) {
    for (long left = set; left != 0; left &= left - 1) {
      stripes[Long.numberOfTrailingZeros(left)].lock.lock();
    }
  }

  public void unlock(long set) {
    for (long left = set; left != 0; left &= left - 1) {
      stripes[Long.numberOfTrailingZeros(left)].lock.unlock();
    }
  }
}
