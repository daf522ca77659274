package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.balance.ElasticCache;
import io.lazuli.bluestore.kv.Database;
import java.io.Closeable;
import java.util.Arrays;
import java.util.function.LongSupplier;

/**
 * Divides objects among locks and caches by the low bits of their hash. Those are the bits that
 * choose a PG, so threads that serve different PGs seldom meet, and a split changes nothing here. A
 * set of stripes is a {@code long} with one bit for each.
 */
public final class Stripes implements ElasticCache, Closeable {
  public static final long ALL = -1L;

  static final int COUNT = Long.SIZE;

  /** A location in a stripe's cache has 32 bits. */
  private static final long MAX_STRIPE_BYTES = 2L << 30;

  private final Stripe[] stripes = new Stripe[COUNT];

  // What the balancer last saw of each stripe. It never waits for a lock, since the store closes it
  // while holding them all.
  private final long[] heldBytes = new long[COUNT];
  private final long[] trafficBytes = new long[COUNT];

  /** The caches hold nothing before the first {@link #resize}. */
  public Stripes(Database database, long typicalBytes, LongSupplier committedSequence) {
    for (int i = 0; i < COUNT; i++) {
      stripes[i] = new Stripe(database, typicalBytes / COUNT, committedSequence);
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

  /** Returns what the caches hold. Any thread may call it. */
  public long heldBytes() {
    lock(ALL);
    try {
      return Arrays.stream(stripes).mapToLong(stripe -> stripe.cache().bytes()).sum();
    } finally {
      unlock(ALL);
    }
  }

  @Override
  public Use use() {
    long held = 0;
    long traffic = 0;
    for (int i = 0; i < COUNT; i++) {
      tend(i);
      held += heldBytes[i];
      traffic += trafficBytes[i];
    }
    return new Use(held, 0, traffic);
  }

  @Override
  public void resize(long maxBytes) {
    for (int i = 0; i < COUNT; i++) {
      stripes[i].maxBytes = Math.min(MAX_STRIPE_BYTES, maxBytes / COUNT);
      if (heldBytes[i] > stripes[i].maxBytes) {
        tend(i);
      }
    }
  }

  /** Shrinks and measures a stripe's cache, unless the stripe is busy. */
  private void tend(int index) {
    Stripe stripe = stripes[index];
    if (stripe.lock.tryLock()) {
      try {
        stripe.dropCommitted();
        stripe.cache().shrink(stripe.maxBytes);
        heldBytes[index] = stripe.cache().bytes();
        trafficBytes[index] = stripe.cache().trafficBytes();
      } finally {
        stripe.lock.unlock();
      }
    }
  }

  /** Frees the caches' memory. */
  @Override
  public void close() {
    lock(ALL);
    try {
      for (Stripe stripe : stripes) {
        stripe.cache().clear();
      }
    } finally {
      unlock(ALL);
    }
  }
}
