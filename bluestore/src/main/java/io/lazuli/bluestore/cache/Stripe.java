package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.bluestore.metadata.Keys;
import io.lazuli.bluestore.metadata.Records;
import io.lazuli.device.Extent;
import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.Iterator;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What is in memory for the objects whose hashes end in the same bits. Every method needs the
 * stripe's lock, from {@link Stripes}. The cache is write-through and keeps a changed record until
 * it has committed, so on a miss the database is up to date.
 */
public final class Stripe implements Records {
  private static final int INSERTS_BETWEEN_REVIEWS = 256;

  final ReentrantLock lock = new ReentrantLock();
  private final Database database;
  private final CacheLimit limit;
  private final LongSupplier committedSequence;
  private final TwoQueueCache cache;
  private final Deque<UnsettledWrite> unsettled = new ArrayDeque<>();
  private boolean hasCachedData;
  private int inserts;

  Stripe(Database database, CacheLimit limit, LongSupplier committedSequence) {
    this.database = database;
    this.limit = limit;
    this.committedSequence = committedSequence;
    this.cache = new TwoQueueCache(limit.bytes() / Stripes.COUNT);
  }

  @Override
  public @Nullable Bytes get(Column column, Bytes key) {
    TwoQueueCache.Entry cached = cache.get(key);
    if (cached != null) {
      return cached.value();
    }
    Bytes value = database.get(column, key);
    put(key, value, 0);
    return value;
  }

  /** Notes what the transaction with that sequence number made of a record; null if deleted. */
  public void put(Bytes key, @Nullable Bytes value, long sequence) {
    cache.put(key, value, sequence);
    inserted();
  }

  /** Returns a data block if it is cached. */
  public @Nullable Bytes cachedBlock(long address) {
    TwoQueueCache.Entry cached = hasCachedData ? cache.get(Keys.CACHED_BLOCK.of(address)) : null;
    return cached == null ? null : cached.value();
  }

  /** Returns the entry to fill once a block is read and verified, if it is worth caching. */
  public TwoQueueCache.@Nullable Entry reserveBlock(long address) {
    TwoQueueCache.Entry entry = cache.reserve(Keys.CACHED_BLOCK.of(address), Block.BYTES);
    if (entry != null) {
      hasCachedData = true;
      inserted();
    }
    return entry;
  }

  /** Drops blocks whose content is about to change, with the reservations of reads in flight. */
  public void forgetBlocks(Extent place) {
    for (long at = place.offset(); hasCachedData && at < place.end(); at += Block.BYTES) {
      cache.remove(Keys.CACHED_BLOCK.of(at));
    }
  }

  public void addUnsettled(UnsettledWrite write) {
    dropSettled();
    unsettled.addLast(write);
  }

  /**
   * Copies those blocks of a place that the device may not have yet to {@code index} of the target,
   * and marks them in {@code filled}, which has one bit for each block of the target.
   */
  public void copyUnsettled(Extent place, ByteBuf target, int index, BitSet filled) {
    dropSettled();
    for (Iterator<UnsettledWrite> newest = unsettled.descendingIterator(); newest.hasNext(); ) {
      UnsettledWrite write = newest.next();
      if (write.overlaps(place)) {
        write.copyTo(place, target, index, filled);
      }
    }
  }

  private void dropSettled() {
    while (!unsettled.isEmpty() && unsettled.getFirst().isSettled()) {
      unsettled.removeFirst();
    }
  }

  private void inserted() {
    if (++inserts % INSERTS_BETWEEN_REVIEWS == 0) {
      limit.reviewIfDue();
    }
    cache.shrink(limit.bytes() / Stripes.COUNT, committedSequence.getAsLong());
  }
}
