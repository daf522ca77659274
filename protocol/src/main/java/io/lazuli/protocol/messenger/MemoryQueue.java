package io.lazuli.protocol.messenger;

import java.util.ArrayDeque;
import java.util.Queue;

/** A fixed amount of memory, given out in turn. Thread-safe. */
public final class MemoryQueue {
  private final long limitBytes;
  private final Queue<Claim> waiting = new ArrayDeque<>();
  private long usedBytes;

  /** One user's share. */
  public final class Claim {
    private final long bytes;
    private final Runnable onGrant;
    private volatile boolean granted;

    private Claim(long bytes, Runnable onGrant) {
      this.bytes = bytes;
      this.onGrant = onGrant;
    }

    public boolean isGranted() {
      return granted;
    }

    /** Returns the share, or leaves the queue. Call once. */
    public void release() {
      synchronized (MemoryQueue.this) {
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

  public MemoryQueue(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /**
   * Unless the claim is granted at once, {@code onGrant} runs when it is; it must only hand over.
   */
  public synchronized Claim claim(long bytes, Runnable onGrant) {
    Claim claim = new Claim(bytes, onGrant);
    if (!waiting.isEmpty() || !tryGrant(claim)) {
      waiting.add(claim);
    }
    return claim;
  }

  /** Takes memory at once, even beyond the limit, for one whose waiting could hold the others. */
  public synchronized Claim seize(long bytes) {
    Claim claim = new Claim(bytes, () -> {});
    usedBytes += bytes;
    claim.granted = true;
    return claim;
  }

  /** A claim larger than the whole amount goes alone. */
  private boolean tryGrant(Claim claim) {
    if (usedBytes == 0 || usedBytes + claim.bytes <= limitBytes) {
      usedBytes += claim.bytes;
      claim.granted = true;
    }
    return claim.granted;
  }
}
