package io.lazuli.rados.internal;

import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.rados.admin.LogEntry;
import io.lazuli.rados.admin.Subscription;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Shares one subscription to the cluster log among its followers. */
public final class ClusterLog {
  private static final String EVERYTHING = Subscribe.LOG_PREFIX + "debug";
  private static final int MAX_BACKLOG = 10_000;

  private final MonitorClient monitors;
  private final Callbacks callbacks;
  private final List<Follower> followers = new CopyOnWriteArrayList<>();

  ClusterLog(MonitorClient monitors, Callbacks callbacks) {
    this.monitors = monitors;
    this.callbacks = callbacks;
    monitors.on(LogMessage.TYPE, this::received);
  }

  public synchronized Subscription follow(LogEntry.Level level, Consumer<LogEntry> listener) {
    Follower follower = new Follower(level, listener);
    followers.add(follower);
    if (followers.size() == 1) {
      monitors.subscribe(EVERYTHING, 0, false);
    }
    return () -> stop(follower);
  }

  private synchronized void stop(Follower follower) {
    if (followers.remove(follower) && followers.isEmpty()) {
      monitors.unsubscribe(EVERYTHING);
    }
  }

  private void received(LogMessage message) {
    monitors.delivered(EVERYTHING, message.version());
    for (io.lazuli.protocol.mon.LogEntry line : message.entries()) {
      LogEntry.Level level =
          switch (line.level()) {
            case DEBUG -> LogEntry.Level.DEBUG;
            case INFO -> LogEntry.Level.INFO;
            case SEC -> LogEntry.Level.SECURITY;
            case WARN -> LogEntry.Level.WARN;
            case ERROR -> LogEntry.Level.ERROR;
          };
      LogEntry entry =
          new LogEntry(line.time(), line.name().toString(), line.channel(), level, line.text());
      followers.forEach(follower -> follower.offer(entry));
    }
  }

  private final class Follower {
    private final LogEntry.Level level;
    private final Consumer<LogEntry> listener;
    private final Executor sequence = callbacks.newSequence();
    private final AtomicInteger backlog = new AtomicInteger();

    Follower(LogEntry.Level level, Consumer<LogEntry> listener) {
      this.level = level;
      this.listener = listener;
    }

    void offer(LogEntry entry) {
      if (entry.level().compareTo(level) >= 0 && backlog.get() < MAX_BACKLOG) {
        backlog.incrementAndGet();
        sequence.execute(
            () -> {
              backlog.decrementAndGet();
              listener.accept(entry);
            });
      }
    }
  }
}
