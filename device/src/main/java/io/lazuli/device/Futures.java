package io.lazuli.device;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** Joins asynchronous I/O to blocking code. */
public final class Futures {
  private Futures() {}

  /**
   * Waits for the result and throws its failure as it was raised. Interrupts do not end the wait,
   * because the device would go on using buffers that the caller then frees.
   */
  public static <T> T await(CompletableFuture<T> future) throws IOException {
    try {
      return future.join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      }
      throw e;
    }
  }

  /** Returns an executor that runs its tasks in order on one daemon thread, started on demand. */
  public static ExecutorService serialExecutor(String threadName) {
    return Executors.newSingleThreadExecutor(
        task -> {
          Thread thread = new Thread(task, threadName);
          thread.setDaemon(true);
          return thread;
        });
  }

  /** Lets the executor finish the tasks it has, and waits for that. */
  public static void drain(ExecutorService executor) throws InterruptedIOException {
    executor.shutdown();
    try {
      executor.awaitTermination(Long.MAX_VALUE, TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      throw interrupted();
    }
  }

  /** Restores the thread's interrupt flag and returns the exception to throw for it. */
  public static InterruptedIOException interrupted() {
    Thread.currentThread().interrupt();
    return new InterruptedIOException("interrupted while waiting for the device");
  }
}
