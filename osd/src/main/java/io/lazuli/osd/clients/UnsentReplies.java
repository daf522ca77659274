package io.lazuli.osd.clients;

import io.lazuli.protocol.messenger.MemoryQueue;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The replies that wait for the sockets of all clients. What exceeds the limit is taken from the
 * memory of running requests, so that further large reads wait, and clients that hardly read lose
 * their connections and ask again. Thread-safe.
 *
 * <p>A client counts with its peak, so a reply takes the common lock only if it sets a new one.
 * Only when the peaks add up to the limit are the sockets asked what really waits.
 */
final class UnsentReplies {
  /** A client's backlog may grow by this much before it is counted again. */
  private static final long STEP_BYTES = 32 << 10;

  private static final long PACE_NANOS = Duration.ofMillis(500).toNanos();
  private static final long MIN_PACE_BYTES = 512 << 10;

  /** A reply holds all its memory until the socket has taken the stream up to its end. */
  private record Reply(long endOffset, long heldBytes, long sentNanos) {}

  private record Standing(Backlog backlog, boolean isSlow, long waitedNanos, long largestBytes) {}

  private final long limitBytes;
  private final MemoryQueue workingMemory;
  private final LongSupplier nanoClock;
  private final Set<Backlog> counted = new HashSet<>();
  private long totalBytes;
  private volatile MemoryQueue.@Nullable Claim excess;

  UnsentReplies(long limitBytes, MemoryQueue workingMemory, LongSupplier nanoClock) {
    this.limitBytes = limitBytes;
    this.workingMemory = workingMemory;
    this.nanoClock = nanoClock;
  }

  /** One client's share. Its lock is taken after the common one. */
  final class Backlog {
    private final LongSupplier unsentBytes;
    private final Runnable cutOff;
    private final Deque<Reply> replies = new ArrayDeque<>();
    private long streamBytes;
    private long takenBytes;
    private long heldBytes;
    private long largestBytes;

    // When the client was last seen to keep up, and how far it had come.
    private long keptUpNanos;
    private long keptUpAtBytes;

    /** Written under the common lock. */
    private volatile long countedBytes;

    Backlog(LongSupplier unsentBytes, Runnable cutOff) {
      this.unsentBytes = unsentBytes;
      this.cutOff = cutOff;
    }

    /** Sends a reply, of which it takes the length and the memory that it holds. */
    void send(Runnable sending, long length, long memoryBytes) {
      if (length == 0) {
        sending.run();
      } else if (add(sending, length, memoryBytes) > countedBytes + STEP_BYTES
          && count(this, held()) > limitBytes) {
        settle().forEach(evicted -> evicted.cutOff.run());
      }
    }

    /** The client is gone. */
    void close() {
      count(this, 0);
      review();
    }

    /** Looks at the socket first: the reply's own framing would make the one before seem unsent. */
    private synchronized long add(Runnable sending, long length, long memoryBytes) {
      long now = nanoClock.getAsLong();
      if (held() == 0) {
        keptUpNanos = now;
        keptUpAtBytes = streamBytes;
        largestBytes = 0;
      }
      sending.run();
      streamBytes += length;
      replies.addLast(new Reply(streamBytes, memoryBytes, now));
      largestBytes = Math.max(largestBytes, memoryBytes);
      heldBytes += memoryBytes;
      return heldBytes;
    }

    private synchronized long held() {
      takenBytes = streamBytes - unsentBytes.getAsLong();
      while (!replies.isEmpty() && replies.getFirst().endOffset <= takenBytes) {
        heldBytes -= replies.removeFirst().heldBytes;
      }
      return heldBytes;
    }

    private synchronized Standing standing(long now) {
      long periods = (now - keptUpNanos) / PACE_NANOS;
      boolean isSlow = periods > 0 && takenBytes - keptUpAtBytes < periods * MIN_PACE_BYTES;
      if (periods > 0 && !isSlow) {
        keptUpNanos = now;
        keptUpAtBytes = takenBytes;
      }
      long waited = replies.isEmpty() ? 0 : now - replies.getFirst().sentNanos;
      return new Standing(this, isSlow, waited, largestBytes);
    }
  }

  /** Call a few times a second, and when a socket has drained. */
  void review() {
    if (excess != null) {
      settle().forEach(evicted -> evicted.cutOff.run());
    }
  }

  /** Measures every backlog, and returns the clients that must go. */
  private synchronized List<Backlog> settle() {
    List.copyOf(counted).forEach(backlog -> count(backlog, backlog.held()));
    long now = nanoClock.getAsLong();
    List<Standing> longestWaitFirst =
        counted.stream()
            .map(backlog -> backlog.standing(now))
            .sorted(Comparator.comparingLong(Standing::waitedNanos).reversed())
            .toList();
    long largest = longestWaitFirst.stream().mapToLong(Standing::largestBytes).reduce(0, Math::max);
    // One reply is free, so that however large it is and slow its reader, it arrives and holds up
    // nobody.
    long allowed = limitBytes + largest;
    // Small replies and notifications wait for no memory, so only they can pass this.
    long ceiling = allowed + Math.max(limitBytes, largest);
    List<Backlog> evicted = new ArrayList<>();
    for (Standing client : longestWaitFirst) {
      if (totalBytes > (client.isSlow ? allowed : ceiling)) {
        count(client.backlog, 0);
        evicted.add(client.backlog);
      }
    }
    MemoryQueue.Claim earlier = excess;
    excess = totalBytes > allowed ? workingMemory.seize(totalBytes - allowed) : null;
    if (earlier != null) {
      earlier.release();
    }
    return evicted;
  }

  /** Returns the new total. */
  private synchronized long count(Backlog backlog, long bytes) {
    totalBytes += bytes - backlog.countedBytes;
    backlog.countedBytes = bytes;
    if (bytes > 0) {
      counted.add(backlog);
    } else {
      counted.remove(backlog);
    }
    return totalBytes;
  }
}
