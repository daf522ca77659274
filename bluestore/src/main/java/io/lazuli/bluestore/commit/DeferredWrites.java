package io.lazuli.bluestore.commit;

import io.lazuli.bluestore.cache.UnsettledWrite;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.bluestore.metadata.Keys;
import io.lazuli.bluestore.space.Reclaimer;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Futures;
import io.lazuli.device.IoBatch;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Carries out writes that were promised in the WAL. A promise waits for company, is applied with
 * others in address order, and is deleted by the first commit after a flush has covered it. One
 * batch is in flight at a time, so writes to a block land in order. For the commit thread only.
 */
public final class DeferredWrites {
  private static final long MAX_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  /** Beyond this many batches of backlog, commits wait for the device. */
  private static final int MAX_BACKLOG_BATCHES = 4;

  private record Promise(long sequence, List<UnsettledWrite> writes, long madeAtNanos) {
    void settle() {
      writes.forEach(UnsettledWrite::settle);
    }

    long bytes() {
      return writes.stream().mapToLong(write -> write.place().length()).sum();
    }
  }

  private final BlockDevice device;
  private final Reclaimer reclaimer;
  private final long batchBytes;
  private final Deque<Promise> waiting = new ArrayDeque<>();
  private final List<Promise> applying = new ArrayList<>();
  private CompletableFuture<Void> applied = CompletableFuture.completedFuture(null);
  private long waitingBytes;

  DeferredWrites(BlockDevice device, Reclaimer reclaimer) {
    this.device = device;
    this.reclaimer = reclaimer;
    // A disk with heads gains much from sorting a long batch.
    this.batchBytes = device.info().rotational() ? 4 << 20 : 256 << 10;
  }

  /** Returns the writes that the last run promised and may not have done, oldest first. */
  public static List<UnsettledWrite> load(Database database, Batch deletions) {
    List<UnsettledWrite> writes = new ArrayList<>();
    database.scan(
        Column.SHORT_LIVED,
        Keys.DEFERRED.first(),
        Keys.DEFERRED.end(),
        (key, value) -> {
          writes.addAll(DeferredRecord.decode(value));
          deletions.singleDelete(Column.SHORT_LIVED, key);
          return true;
        });
    return writes;
  }

  /**
   * Keeps the last run's promises. This comes before BlueFS may allocate, because a promised block
   * may have been freed since, and the free list already offers it.
   */
  public static void replay(Database database, BlockDevice device) throws IOException {
    Batch deletions = new Batch();
    List<UnsettledWrite> writes = load(database, deletions);
    if (!writes.isEmpty()) {
      device.run(newestBlocksInOrder(writes));
      device.flush();
      database.write(deletions);
    }
  }

  /** Adds a group's promise to its batch. */
  void promise(CommitGroup group) {
    if (!group.deferredData.isEmpty()) {
      group.batch.put(
          Column.SHORT_LIVED,
          Keys.DEFERRED.of(group.lastSequence()),
          DeferredRecord.encode(group.deferredData));
    }
  }

  /** Takes over a group's writes, now that its promise is durable. */
  void committed(CommitGroup group) {
    if (!group.deferredData.isEmpty()) {
      Promise promise = new Promise(group.lastSequence(), group.deferredData, System.nanoTime());
      waiting.addLast(promise);
      waitingBytes += promise.bytes();
    }
  }

  /** Starts a batch if one is due, leaving out what an older read in flight could stumble over. */
  void applyIfDue(boolean urgent, Runnable whenDone) {
    if (!applying.isEmpty() || waiting.isEmpty() || !(urgent || isDue())) {
      return;
    }
    List<UnsettledWrite> writes = new ArrayList<>();
    while (!waiting.isEmpty() && !reclaimer.hasReadBefore(waiting.getFirst().sequence)) {
      Promise next = waiting.removeFirst();
      waitingBytes -= next.bytes();
      applying.add(next);
      writes.addAll(next.writes);
    }
    if (!writes.isEmpty()) {
      applied = device.submit(newestBlocksInOrder(writes));
      var unused = applied.whenComplete((nothing, failure) -> whenDone.run());
    }
  }

  /**
   * If the batch in flight has completed, adds the deletion of its promises to a commit, which must
   * flush the device first and call {@link #retired} afterwards.
   */
  boolean retire(Batch batch) throws IOException {
    boolean mustWait = waitingBytes > MAX_BACKLOG_BATCHES * batchBytes;
    if (applying.isEmpty() || !(applied.isDone() || mustWait)) {
      return false;
    }
    Futures.await(applied);
    for (Promise promise : applying) {
      batch.singleDelete(Column.SHORT_LIVED, Keys.DEFERRED.of(promise.sequence));
    }
    return true;
  }

  /** Until now reads had to take the data from memory, since a flush that fails may lose it. */
  void retired() {
    applying.forEach(Promise::settle);
    applying.clear();
  }

  /**
   * Returns the sequence of the oldest promise that a mount would replay, or the largest number.
   */
  long oldestSequence() {
    if (!applying.isEmpty()) {
      return applying.get(0).sequence;
    }
    return waiting.isEmpty() ? Long.MAX_VALUE : waiting.getFirst().sequence;
  }

  /** Lets go of all buffers after a failure. The next mount replays the promises. */
  void discard() {
    applying.forEach(Promise::settle);
    waiting.forEach(Promise::settle);
  }

  private boolean isDue() {
    return waitingBytes >= batchBytes
        || System.nanoTime() - waiting.getFirst().madeAtNanos >= MAX_WAIT_NANOS;
  }

  private static IoBatch newestBlocksInOrder(List<UnsettledWrite> oldestFirst) {
    Map<Long, ByteBuf> blocks = new TreeMap<>();
    for (UnsettledWrite write : oldestFirst) {
      ByteBuf data = write.data();
      for (int done = 0; done < data.readableBytes(); done += Block.BYTES) {
        blocks.put(
            write.place().offset() + done, data.slice(data.readerIndex() + done, Block.BYTES));
      }
    }
    IoBatch io = new IoBatch();
    blocks.forEach((address, block) -> io.write(address, block.retain()));
    return io;
  }
}
