package io.lazuli.osd.clients;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * The replies that wait for the sockets of all clients. Beyond a limit, the clients whose replies
 * have waited longest lose their connections, and ask again. Thread-safe.
 *
 * <p>A client counts with its peak, so a reply takes the common lock only if it sets a new one.
 * Only when the peaks add up to the limit are the sockets asked what really waits.
 */
final class UnsentReplies {
  /** A client's backlog may grow by this much before it is counted again. */
  private static final long STEP_BYTES = 32 << 10;

  /** A reply holds all its memory until the socket has taken the stream up to its end. */
  private record Reply(long endOffset, long heldBytes, long sentNanos) {}

  private final long limitBytes;
  private final LongSupplier nanoClock;
  private final Set<Backlog> counted = new HashSet<>();
  private long totalBytes;

  UnsentReplies(long limitBytes, LongSupplier nanoClock) {
    this.limitBytes = limitBytes;
    this.nanoClock = nanoClock;
  }

  /** One client's share. Its lock is taken after the common one. */
  final class Backlog {
    private final LongSupplier unsentBytes;
    private final Runnable cutOff;
    private final Deque<Reply> replies = new ArrayDeque<>();
    private long streamBytes;
    private long heldBytes;

    // Written under the common lock.
    private volatile long countedBytes;
    private long waitedNanos;

    Backlog(LongSupplier unsentBytes, Runnable cutOff) {
      this.unsentBytes = unsentBytes;
      this.cutOff = cutOff;
    }

    /** Call after sending a reply, with its length and the memory that it holds. */
    void sent(long length, long memoryBytes) {
      if (length > 0 && add(length, memoryBytes) > countedBytes + STEP_BYTES) {
        makeRoom(this, memoryBytes).forEach(evicted -> evicted.cutOff.run());
      }
    }

    /** The client is gone. */
    void close() {
      count(this, 0);
    }

    private synchronized long add(long length, long memoryBytes) {
      streamBytes += length;
      heldBytes += memoryBytes;
      replies.addLast(new Reply(streamBytes, memoryBytes, nanoClock.getAsLong()));
      return held();
    }

    private synchronized long held() {
      long taken = streamBytes - unsentBytes.getAsLong();
      while (!replies.isEmpty() && replies.getFirst().endOffset <= taken) {
        heldBytes -= replies.removeFirst().heldBytes;
      }
      return heldBytes;
    }

    private synchronized long longestWait(long nowNanos) {
      return replies.isEmpty() ? 0 : nowNanos - replies.getFirst().sentNanos;
    }
  }

  /** Returns the clients that must go. A reply that is larger than the limit may wait alone. */
  private synchronized List<Backlog> makeRoom(Backlog grown, long newestBytes) {
    count(grown, grown.held());
    if (totalBytes <= limitBytes) {
      return List.of();
    }
    long now = nanoClock.getAsLong();
    for (Backlog backlog : List.copyOf(counted)) {
      count(backlog, backlog.held());
      backlog.waitedNanos = backlog.longestWait(now);
    }
    List<Backlog> slowestLast = new ArrayList<>(counted);
    slowestLast.sort(Comparator.comparingLong(backlog -> backlog.waitedNanos));
    List<Backlog> evicted = new ArrayList<>();
    while (totalBytes > Math.max(limitBytes, newestBytes)) {
      Backlog slowest = slowestLast.remove(slowestLast.size() - 1);
      count(slowest, 0);
      evicted.add(slowest);
    }
    return evicted;
  }

  private synchronized void count(Backlog backlog, long bytes) {
    totalBytes += bytes - backlog.countedBytes;
    backlog.countedBytes = bytes;
    if (bytes > 0) {
      counted.add(backlog);
    } else {
      counted.remove(backlog);
    }
  }
}
