package io.lazuli.rados.internal;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.LoggerFactory;

/** The threads on which listeners run. They exist only while there is something to deliver. */
final class Callbacks {
  private final ExecutorService threads =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "rados-listener");
            thread.setDaemon(true);
            return thread;
          });

  /** An executor that runs its tasks one at a time, in order. */
  Executor newSequence() {
    return new Executor() {
      private CompletableFuture<?> last = CompletableFuture.completedFuture(true);

      @Override
      public synchronized void execute(Runnable task) {
        last = last.thenRunAsync(() -> runLogged(task), threads);
      }
    };
  }

  void close() {
    threads.shutdown();
  }

  private static void runLogged(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(Callbacks.class).warn("a listener failed", e);
    }
  }
}
