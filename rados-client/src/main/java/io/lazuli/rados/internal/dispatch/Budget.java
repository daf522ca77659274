package io.lazuli.rados.internal.dispatch;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Counts what is in flight, and makes callers wait when it is too much. Thread-safe. */
public final class Budget {
  private final int maxRequests;
  private final long maxBytes;
  private List<CompletableFuture<Void>> waiters = new ArrayList<>();
  private int requests;
  private long bytes;

  public Budget(int maxRequests, long maxBytes) {
    this.maxRequests = maxRequests;
    this.maxBytes = maxBytes;
  }

  /** The last request admitted may overshoot, so that one larger than the limit still passes. */
  synchronized void take(long size, boolean mayWait) throws InterruptedException {
    while (mayWait && !hasRoom()) {
      wait();
    }
    requests++;
    bytes += size;
  }

  void giveBack(long size) {
    List<CompletableFuture<Void>> woken;
    synchronized (this) {
      boolean hadRoom = hasRoom();
      requests--;
      bytes -= size;
      if (hadRoom || !hasRoom()) {
        return;
      }
      notifyAll();
      woken = waiters;
      waiters = new ArrayList<>();
    }
    woken.forEach(waiter -> waiter.complete(null));
  }

  /** Completes when there is room. */
  public synchronized CompletableFuture<Void> whenReady() {
    if (hasRoom()) {
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<Void> waiter = new CompletableFuture<>();
    waiters.add(waiter);
    return waiter;
  }

  private boolean hasRoom() {
    return requests < maxRequests && bytes < maxBytes;
  }
}
