package io.lazuli.protocol.messenger;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the work that has been received but not finished, by pausing the connections that bring
 * more. Each connection can overshoot by one message. Thread-safe.
 */
public final class Throttle {
  private final long limit;
  private final AtomicLong held = new AtomicLong();
  private final Queue<Connection> paused = new ConcurrentLinkedQueue<>();

  /** A throttle of {@code limit} units, usually bytes plus a fixed cost for each message. */
  public Throttle(long limit) {
    this.limit = limit;
  }

  /** Counts work that has just arrived, and pauses its connection if that reaches the limit. */
  public void acquire(Connection connection, long cost) {
    if (held.addAndGet(cost) >= limit) {
      connection.pauseReading();
      paused.add(connection);
      // All may have been released before the connection was in the queue.
      release(0);
    }
  }

  /** Counts work as finished. Connections resume together, at three quarters of the limit. */
  public void release(long cost) {
    held.addAndGet(-cost);
    while (held.get() <= limit - limit / 4) {
      Connection next = paused.poll();
      if (next == null) {
        return;
      }
      next.resumeReading();
    }
  }

  public long held() {
    return held.get();
  }
}
