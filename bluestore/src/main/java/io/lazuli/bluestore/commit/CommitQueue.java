package io.lazuli.bluestore.commit;

import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.kv.QueuedView;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** Puts accepted transactions into their one order and bounds how much waits to commit. */
public final class CommitQueue {
  /** Reads walk the queue, so its length is limited as well as its memory. */
  private static final int MAX_TRANSACTIONS = 2048;

  /** A group waits for its slowest write, so it takes only so much that is not yet written. */
  private static final long MAX_GROUP_BYTES = 8 << 20;

  private final QueuedView view;
  private final long maxBytes;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition hasWork = lock.newCondition();
  private final Condition hasRoom = lock.newCondition();
  private final Deque<PreparedTransaction> waiting = new ArrayDeque<>();
  private volatile long accepted;
  private volatile long committed;
  private volatile long uncommittedBytes;
  private volatile @Nullable StoreException refusal;
  private boolean woken;

  public CommitQueue(QueuedView view, long maxBytes) {
    this.view = view;
    this.maxBytes = maxBytes;
  }

  /** The sequence number of the newest transaction; the first has 1. */
  public long acceptedSequence() {
    return accepted;
  }

  public long committedSequence() {
    return committed;
  }

  /** What the transactions that have not committed are charged. */
  public long uncommittedBytes() {
    return uncommittedBytes;
  }

  /** Throws if the store is closed or has failed. */
  public void checkRunning() {
    StoreException cause = refusal;
    if (cause != null) {
      throw new StoreException(cause.reason(), String.valueOf(cause.getMessage()), cause);
    }
  }

  /** Waits while the queue is over its limits. The caller holds no other lock. */
  public void awaitRoom() {
    if (!isOverLimit()) {
      return;
    }
    lock.lock();
    try {
      while (isOverLimit() && refusal == null) {
        hasRoom.awaitUninterruptibly();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Accepts a transaction, makes its batch visible to reads, and returns its sequence number. */
  public long add(PreparedTransaction transaction) {
    lock.lock();
    try {
      checkRunning();
      transaction.sequence = accepted + 1;
      accepted = transaction.sequence;
      count(transaction.sizeBytes);
      view.queue(transaction.batch);
      waiting.addLast(transaction);
      hasWork.signal();
      return transaction.sequence;
    } finally {
      lock.unlock();
    }
  }

  /** Returns the next group, which is empty after the time has passed or {@link #wake}. */
  List<PreparedTransaction> take(long timeoutNanos) throws InterruptedException {
    lock.lock();
    try {
      long left = timeoutNanos;
      while (waiting.isEmpty() && !woken && left > 0) {
        left = hasWork.awaitNanos(left);
      }
      woken = false;
      List<PreparedTransaction> group = new ArrayList<>(waiting.size());
      for (long bytes = 0; bytes < MAX_GROUP_BYTES && !waiting.isEmpty(); ) {
        bytes += waiting.getFirst().unwrittenBytes();
        group.add(waiting.removeFirst());
      }
      return group;
    } finally {
      lock.unlock();
    }
  }

  void committed(List<PreparedTransaction> group) {
    lock.lock();
    try {
      for (PreparedTransaction transaction : group) {
        view.committed();
        count(-transaction.sizeBytes);
        committed = transaction.sequence;
      }
      hasRoom.signalAll();
    } finally {
      lock.unlock();
    }
  }

  /** Makes {@link #take} return although no transaction waits. */
  void wake() {
    lock.lock();
    try {
      woken = true;
      hasWork.signal();
    } finally {
      lock.unlock();
    }
  }

  /** Accepts nothing from now on. The first cause is the one that callers will see. */
  void refuse(StoreException cause) {
    lock.lock();
    try {
      if (refusal == null) {
        refusal = cause;
      }
      hasRoom.signalAll();
      wake();
    } finally {
      lock.unlock();
    }
  }

  boolean isRefusing() {
    return refusal != null;
  }

  /** Removes and returns all that waits. */
  List<PreparedTransaction> drain() {
    lock.lock();
    try {
      List<PreparedTransaction> all = List.copyOf(waiting);
      waiting.clear();
      return all;
    } finally {
      lock.unlock();
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Written under the lock, read without it.
  private void count(long bytes) {
    uncommittedBytes += bytes;
  }

  private boolean isOverLimit() {
    return uncommittedBytes > maxBytes || accepted - committed >= MAX_TRANSACTIONS;
  }
}
