package io.lazuli.osd.daemon;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.netty.channel.EventLoopGroup;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.function.Consumer;

/** The threads of an OSD, those of its store aside. A task that throws stops the OSD. */
@SuppressWarnings("FutureReturnValueIgnored") // Tasks report their own failures, through guard.
final class Threads {
  private static final int CORES_PER_SHARD = 4;
  private static final int MAX_DEFAULT_SHARDS = 8;
  private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(2);

  private final Consumer<Throwable> onFatal;
  private final EventLoopGroup shards;
  private final EventLoopGroup sentinel = Msgr2Messenger.newEventLoops(1, "osd-sentinel");
  private final ScheduledThreadPoolExecutor control =
      new ScheduledThreadPoolExecutor(
          1, new DefaultThreadFactory("osd-control", true), new ThreadPoolExecutor.DiscardPolicy());

  /** With zero shards asked for, their number follows the cores. */
  Threads(int wantedShards, Consumer<Throwable> onFatal) {
    this.onFatal = onFatal;
    int byCores = Runtime.getRuntime().availableProcessors() / CORES_PER_SHARD;
    int count =
        wantedShards > 0 ? wantedShards : Math.max(1, Math.min(MAX_DEFAULT_SHARDS, byCores));
    shards = Msgr2Messenger.newEventLoops(count, "osd-shard");
    control.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  /** For PGs and their connections. */
  EventLoopGroup shards() {
    return shards;
  }

  /** The one thread that never touches the store, so it can speak when the device hangs. */
  EventLoopGroup sentinel() {
    return sentinel;
  }

  ScheduledExecutorService control() {
    return control;
  }

  Consumer<Throwable> onFatal() {
    return onFatal;
  }

  void onControl(Runnable task) {
    control.execute(() -> guard(task));
  }

  void repeat(ScheduledExecutorService thread, Duration period, Runnable task) {
    thread.scheduleWithFixedDelay(
        () -> guard(task), period.toNanos(), period.toNanos(), NANOSECONDS);
  }

  /** Lets the control thread finish what is queued; afterwards it no longer uses the store. */
  void stopControl() {
    control.shutdown();
    try {
      control.awaitTermination(SHUTDOWN_TIMEOUT.toNanos(), NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  void stopLoops() {
    sentinel.shutdownGracefully(0, SHUTDOWN_TIMEOUT.toNanos(), NANOSECONDS);
    shards
        .shutdownGracefully(0, SHUTDOWN_TIMEOUT.toNanos(), NANOSECONDS)
        .awaitUninterruptibly(SHUTDOWN_TIMEOUT.toMillis());
  }

  private void guard(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      onFatal.accept(e);
    }
  }
}
