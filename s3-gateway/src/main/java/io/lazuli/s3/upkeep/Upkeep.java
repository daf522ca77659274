package io.lazuli.s3.upkeep;

import io.lazuli.protocol.config.Config;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.settings.S3Settings;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.threads.BlockingThreads;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the chores on their periods, each time in the gateway that asks first. */
public final class Upkeep implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Upkeep.class);
  private static final Duration LONGEST_TICK = Duration.ofMinutes(1);

  private final ScheduledExecutorService threads =
      Executors.newScheduledThreadPool(2, new BlockingThreads("s3-upkeep"));

  public Upkeep(Store store, Config config) {
    every(store, "collection", config.get(S3Settings.GC_PERIOD), new Collector(store)::run);
    every(store, "lifecycle", config.get(S3Settings.LIFECYCLE_PERIOD), new Expirer(store)::run);
  }

  private void every(Store store, String name, Duration period, Runnable chore) {
    long tick = Math.min(period.toMillis(), LONGEST_TICK.toMillis());
    Runnable turn =
        () -> {
          if (store.catalog().claim(name, period)) {
            chore.run();
          }
        };
    var unused =
        threads.scheduleWithFixedDelay(
            () -> attempt(name, turn), tick, tick, TimeUnit.MILLISECONDS);
  }

  /** Lets one bucket's trouble not keep the others waiting. */
  static void attempt(String what, Runnable step) {
    try {
      if (!Thread.currentThread().isInterrupted()) {
        step.run();
      }
    } catch (S3Exception e) {
      LOG.debug("{} met a change, and waits for the next pass", what, e);
    } catch (RadosException e) {
      LOG.warn("{} failed, and will be tried again: {}", what, e.getMessage());
    } catch (RuntimeException e) {
      LOG.error("{} failed", what, e);
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
