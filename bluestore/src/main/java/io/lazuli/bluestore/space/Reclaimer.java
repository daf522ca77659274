package io.lazuli.bluestore.space;

import io.lazuli.device.Extent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;

/**
 * Owns the rule for reusing space. An extent goes back to the policy only when nothing can touch it
 * any more: the transaction that freed it is durable, no deferred write from before that can be
 * replayed, and no read that was planned before it is in flight.
 */
public final class Reclaimer {
  private record Freed(long sequence, List<Extent> extents) {}

  /** A read in flight, planned when transactions up to a sequence number had been accepted. */
  public static final class Read {
    private final long sequence;
    private volatile boolean ended;

    private Read(long sequence) {
      this.sequence = sequence;
    }

    public void end() {
      ended = true;
    }
  }

  private final SpacePolicy space;
  private final LongSupplier acceptedSequence;
  private final Deque<Read> reads = new ArrayDeque<>();
  private final Deque<Freed> waiting = new ArrayDeque<>();

  public Reclaimer(SpacePolicy space, LongSupplier acceptedSequence) {
    this.space = space;
    this.acceptedSequence = acceptedSequence;
  }

  /** Registers a read. The caller still holds the lock under which it looked up the extents. */
  public synchronized Read beginRead() {
    dropEndedReads();
    Read read = new Read(acceptedSequence.getAsLong());
    reads.addLast(read);
    return read;
  }

  /** Tells whether a read is in flight that does not know of the transaction with that number. */
  public synchronized boolean hasReadBefore(long sequence) {
    dropEndedReads();
    return !reads.isEmpty() && reads.getFirst().sequence < sequence;
  }

  /** Takes extents that transactions up to a sequence freed durably. For the commit thread. */
  public void freed(long sequence, List<Extent> extents) {
    if (!extents.isEmpty()) {
      waiting.addLast(new Freed(sequence, extents));
    }
  }

  /**
   * Releases whatever the rule allows. For the commit thread.
   *
   * @param oldestReplayable the sequence of the oldest deferred write whose record still exists
   */
  public void release(long oldestReplayable) {
    while (!waiting.isEmpty()
        && waiting.getFirst().sequence < oldestReplayable
        && !hasReadBefore(waiting.getFirst().sequence)) {
      List<Extent> joined = new ArrayList<>();
      waiting.removeFirst().extents.stream().sorted().forEach(next -> Extent.append(joined, next));
      space.release(joined);
    }
  }

  /** Tells whether something freed by a transaction up to that sequence is still held back. */
  public boolean holdsBack(long sequence) {
    return !waiting.isEmpty() && waiting.getFirst().sequence <= sequence;
  }

  private void dropEndedReads() {
    while (!reads.isEmpty() && reads.getFirst().ended) {
      reads.removeFirst();
    }
  }
}
