package io.lazuli.monitor.leader;

import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The monitor's own threads. */
public final class Threads {
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(10);

  private Threads() {}

  /** Daemon threads that drop what is handed to them after {@link #stop}. */
  public static ScheduledThreadPoolExecutor scheduler(String name, int count) {
    return new ScheduledThreadPoolExecutor(
        count,
        task -> {
          Thread thread = new Thread(task, name);
          thread.setDaemon(true);
          return thread;
        },
        new ThreadPoolExecutor.DiscardPolicy());
  }

  /** Interrupts the threads and waits for them. */
  public static void stop(ExecutorService threads) {
    threads.shutdownNow();
    try {
      threads.awaitTermination(STOP_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
