package io.lazuli.osd.clients;

import io.lazuli.osd.object.Limits;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * What waits for the sockets of all clients. Beyond a limit, those that have read nothing for
 * longest lose their connections, and ask again. Thread-safe.
 *
 * <p>A client counts with its peak, which costs a reply no lock unless it sets a new one. Only when
 * the peaks add up to the limit are the sockets asked what really waits.
 */
final class UnsentReplies {
  /** A client's backlog may grow by this much before it is counted again. */
  private static final long STEP_BYTES = 32 << 10;

  private final long limitBytes;
  private final Set<Backlog> slowestFirst = new LinkedHashSet<>();
  private long totalBytes;

  UnsentReplies(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /** One client's share. */
  final class Backlog {
    private final LongSupplier unsentBytes;
    private final Runnable cutOff;

    /** No less than the part of what waits that is on the heap. */
    private final AtomicLong heapBytes = new AtomicLong();

    private volatile long countedBytes;

    Backlog(LongSupplier unsentBytes, Runnable cutOff) {
      this.unsentBytes = unsentBytes;
      this.cutOff = cutOff;
    }

    /** Call after each message, with how much of it is on the heap. */
    void sent(long bytesOnHeap) {
      if (bytesOnHeap > 0) {
        heapBytes.addAndGet(bytesOnHeap);
      }
      if (cost() > countedBytes + STEP_BYTES) {
        count(this).forEach(evicted -> evicted.cutOff.run());
      }
    }

    /** The client has read nearly all that it was sent, or is gone. */
    void forget() {
      drop(this);
    }

    private long cost() {
      long unsent = unsentBytes.getAsLong();
      long onHeap = heapBytes.get();
      if (onHeap > unsent) {
        heapBytes.compareAndSet(onHeap, unsent);
      }
      return unsent + (Limits.HEAP_WEIGHT - 1) * Math.min(onHeap, unsent);
    }
  }

  /** Returns the clients that must go to make room. One reply always fits, however large. */
  private synchronized List<Backlog> count(Backlog grown) {
    if (totalBytes > limitBytes) {
      List.copyOf(slowestFirst).forEach(this::measureAgain);
    }
    List<Backlog> evicted = new ArrayList<>(0);
    while (totalBytes > limitBytes) {
      Backlog slowest = slowestFirst.iterator().next();
      drop(slowest);
      evicted.add(slowest);
    }
    if (!evicted.contains(grown)) {
      set(grown, grown.cost());
    }
    return evicted;
  }

  /** A client that has read something goes to the back. */
  private void measureAgain(Backlog backlog) {
    long cost = backlog.cost();
    if (cost < backlog.countedBytes) {
      drop(backlog);
    }
    if (cost > STEP_BYTES) {
      set(backlog, cost);
    }
  }

  private void set(Backlog backlog, long bytes) {
    totalBytes += bytes - backlog.countedBytes;
    backlog.countedBytes = bytes;
    slowestFirst.add(backlog);
  }

  private synchronized void drop(Backlog backlog) {
    set(backlog, 0);
    slowestFirst.remove(backlog);
  }
}
