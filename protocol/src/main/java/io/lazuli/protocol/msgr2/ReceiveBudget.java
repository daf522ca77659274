package io.lazuli.protocol.msgr2;

import java.util.ArrayDeque;
import java.util.Queue;

/** The memory for large messages that have partly arrived, given out in turn. Thread-safe. */
final class ReceiveBudget {
  private final long limitBytes;
  private final Queue<Claim> waiting = new ArrayDeque<>();
  private long usedBytes;

  /** One message's share. */
  final class Claim {
    private final long bytes;
    private final Runnable onGrant;
    private volatile boolean granted;

    private Claim(long bytes, Runnable onGrant) {
      this.bytes = bytes;
      this.onGrant = onGrant;
    }

    boolean isGranted() {
      return granted;
    }

    /** Returns the share, or leaves the queue. Call once. */
    void release() {
      synchronized (ReceiveBudget.this) {
        if (granted) {
          usedBytes -= bytes;
        } else {
          waiting.remove(this);
        }
        while (!waiting.isEmpty() && tryGrant(waiting.peek())) {
          waiting.remove().onGrant.run();
        }
      }
    }
  }

  ReceiveBudget(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /**
   * Unless the claim is granted at once, {@code onGrant} runs when it is; it must only hand over.
   */
  synchronized Claim claim(long bytes, Runnable onGrant) {
    Claim claim = new Claim(bytes, onGrant);
    if (!waiting.isEmpty() || !tryGrant(claim)) {
      waiting.add(claim);
    }
    return claim;
  }

  /** A message larger than the whole budget goes alone. */
  private boolean tryGrant(Claim claim) {
    if (usedBytes == 0 || usedBytes + claim.bytes <= limitBytes) {
      usedBytes += claim.bytes;
      claim.granted = true;
    }
    return claim.granted;
  }
}
