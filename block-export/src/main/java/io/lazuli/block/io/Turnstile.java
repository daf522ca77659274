package io.lazuli.block.io;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A fair reader-writer lock for asynchronous tasks: one holds its turn until its future completes.
 * Thread-safe; tasks start outside the monitor.
 */
public final class Turnstile {
  private static final int EXCLUSIVE = -1;

  private record Waiter(boolean exclusive, Runnable start) {}

  private final Queue<Waiter> waiters = new ArrayDeque<>(1);
  private int holders;
  private boolean admitting;

  public <T> CompletableFuture<T> shared(Supplier<CompletableFuture<T>> task) {
    return enter(false, task);
  }

  public <T> CompletableFuture<T> exclusive(Supplier<CompletableFuture<T>> task) {
    return enter(true, task);
  }

  private <T> CompletableFuture<T> enter(boolean exclusive, Supplier<CompletableFuture<T>> task) {
    CompletableFuture<T> result = new CompletableFuture<>();
    synchronized (this) {
      if (!waiters.isEmpty() || !tryTake(exclusive)) {
        waiters.add(new Waiter(exclusive, () -> start(task, result)));
        return result;
      }
    }
    start(task, result);
    return result;
  }

  private <T> void start(Supplier<CompletableFuture<T>> task, CompletableFuture<T> result) {
    CompletableFuture<T> running;
    try {
      running = task.get();
    } catch (RuntimeException e) {
      running = CompletableFuture.failedFuture(e);
    }
    var unused =
        running.whenComplete(
            (value, failure) -> {
              leave();
              if (failure == null) {
                result.complete(value);
              } else {
                result.completeExceptionally(failure);
              }
            });
  }

  /** One thread admits at a time, in a loop, so that tasks that end at once do not nest. */
  private void leave() {
    synchronized (this) {
      holders = holders == EXCLUSIVE ? 0 : holders - 1;
      if (admitting || waiters.isEmpty()) {
        return;
      }
      admitting = true;
    }
    while (true) {
      Waiter next;
      synchronized (this) {
        next = waiters.peek();
        if (next == null || !tryTake(next.exclusive())) {
          admitting = false;
          return;
        }
        waiters.remove();
      }
      next.start().run();
    }
  }

  private boolean tryTake(boolean exclusive) {
    if (exclusive ? holders != 0 : holders == EXCLUSIVE) {
      return false;
    }
    holders = exclusive ? EXCLUSIVE : holders + 1;
    return true;
  }
}
