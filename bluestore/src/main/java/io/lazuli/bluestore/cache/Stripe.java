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
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What is in memory for the objects whose hashes end in the same bits. Every method needs the
 * stripe's lock, from {@link Stripes}. A changed record is also kept apart from the cache until it
 * has committed, so that otherwise the database is up to date.
 */
public final class Stripe implements Records {
  private record Change(Bytes value, long sequence) {}

  final ReentrantLock lock = new ReentrantLock();
  private final Database database;
  private final LongSupplier committedSequence;
  private final TwoQueueCache cache;
  private final Deque<UnsettledWrite> unsettled = new ArrayDeque<>();
  private final Map<Bytes, Change> uncommitted = new LinkedHashMap<>();
  private final Map<Bytes, BlockReservation> reserved = new LinkedHashMap<>();
  private boolean hasCachedData;

  /** The cache's limit, which may be set without the lock. */
  volatile long maxBytes;

  Stripe(Database database, long typicalBytes, LongSupplier committedSequence) {
    this.database = database;
    this.committedSequence = committedSequence;
    this.cache = new TwoQueueCache(typicalBytes);
  }

  @Override
  public @Nullable Bytes get(Column column, Bytes key) {
    Bytes value = cache().get(key);
    if (value == null) {
      Change change = uncommitted.get(key);
      value = change != null ? change.value : orAbsent(database.get(column, key));
      insert(key, value);
    }
    return value.isEmpty() ? null : value;
  }

  /** Notes what the transaction with that sequence number made of a record; null if deleted. */
  public void put(Bytes key, @Nullable Bytes value, long sequence) {
    dropCommitted();
    uncommitted.remove(key);
    uncommitted.put(key, new Change(orAbsent(value), sequence));
    insert(key, orAbsent(value));
  }

  /** Returns a data block if it is cached. */
  public @Nullable Bytes cachedBlock(long address) {
    admitFilledBlocks();
    return hasCachedData ? cache().get(Keys.CACHED_BLOCK.of(address)) : null;
  }

  /**
   * Returns where to leave a block that is about to be read, if the cache has room to spare or the
   * block was missed not long ago too. Data that is read once thus pushes nothing out. The
   * reservation must be filled.
   */
  public @Nullable BlockReservation reserveBlock(long address) {
    Bytes key = Keys.CACHED_BLOCK.of(address);
    boolean hasRoom = cache().bytes() < maxBytes - maxBytes / 4;
    if (!(hasRoom || cache().missedAgain(key)) || reserved.containsKey(key)) {
      return null;
    }
    hasCachedData = true;
    return reserved.computeIfAbsent(key, BlockReservation::new);
  }

  /** Drops blocks whose content is about to change, with the reservations of reads in flight. */
  public void forgetBlocks(Extent place) {
    for (long at = place.offset(); hasCachedData && at < place.end(); at += Block.BYTES) {
      Bytes key = Keys.CACHED_BLOCK.of(at);
      cache().remove(key);
      reserved.remove(key);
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
      if (write.place().overlaps(place)) {
        write.copyTo(place, target, index, filled);
      }
    }
  }

  /** The balancer frees the cache's memory under the lock, so use without it must not pass. */
  TwoQueueCache cache() {
    if (!lock.isHeldByCurrentThread()) {
      throw new IllegalStateException("a stripe's cache is used without its lock");
    }
    return cache;
  }

  /** Lets go of the changed records that the database has by now. */
  void dropCommitted() {
    long committed = committedSequence.getAsLong();
    for (Iterator<Change> oldest = uncommitted.values().iterator();
        oldest.hasNext() && oldest.next().sequence <= committed; ) {
      oldest.remove();
    }
  }

  private void dropSettled() {
    while (!unsettled.isEmpty() && unsettled.getFirst().isSettled()) {
      unsettled.removeFirst();
    }
  }

  private void admitFilledBlocks() {
    for (Iterator<BlockReservation> oldest = reserved.values().iterator(); oldest.hasNext(); ) {
      BlockReservation next = oldest.next();
      Bytes block = next.block();
      if (block == null) {
        return;
      }
      oldest.remove();
      if (!block.isEmpty()) {
        insert(next.key, block);
      }
    }
  }

  private void insert(Bytes key, Bytes value) {
    cache().put(key, value);
    cache().shrink(maxBytes);
  }

  /** No record is empty, since each has a version, so the empty value stands for an absent one. */
  private static Bytes orAbsent(@Nullable Bytes value) {
    return value == null ? Bytes.EMPTY : value;
  }
}
