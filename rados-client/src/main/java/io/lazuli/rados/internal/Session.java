package io.lazuli.rados.internal;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ConfigException;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.monclient.HuntingMonitorClient;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.dispatch.Budget;
import io.lazuli.rados.internal.dispatch.MapTracker;
import io.lazuli.rados.internal.dispatch.RequestDispatcher;
import io.lazuli.rados.internal.step.Wire;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Assembles the parts of one connection to a cluster. */
public final class Session {
  /** With less time than this, a refusal would be reported as a time-out. */
  private static final Duration SHORTEST_ATTEMPT = Duration.ofSeconds(2);

  private final Messenger messenger;
  private final MonitorClient monitors;
  private final MapTracker maps;
  private final Duration requestTimeout;
  private final RequestDispatcher dispatcher;
  private final Callbacks callbacks = new Callbacks();
  private final ClusterLog log;
  private final ServiceRegistration registration;
  private final PoolService pools;
  private final Watches watches;
  private final Notifications notifications;
  private final AtomicBoolean closed = new AtomicBoolean();

  private Session(
      Messenger messenger, MonitorClient monitors, SessionOptions options, Duration time) {
    this.messenger = messenger;
    this.monitors = monitors;
    this.requestTimeout = options.requestTimeout();
    this.maps = new MapTracker(monitors);
    this.log = new ClusterLog(monitors, callbacks);
    this.registration = new ServiceRegistration(messenger, monitors);
    Deadlines.within(
            monitors.start().thenCompose(started -> maps.reach(Epoch.FIRST)), time, "the monitors")
        .join();
    this.dispatcher =
        new RequestDispatcher(
            messenger, monitors, maps, new Budget(options.maxRequests(), options.maxBytes()));
    this.pools = new PoolService(monitors, maps, requestTimeout);
    this.watches = new Watches(dispatcher, messenger.scheduler(), callbacks);
    this.notifications = new Notifications(dispatcher);
    dispatcher.onWatchEvent(
        event -> {
          watches.received(event);
          notifications.received(event);
        });
  }

  public static Session open(SessionOptions options) {
    try {
      Config config = configOf(options);
      long deadline = System.nanoTime() + options.connectTimeout().toNanos();
      while (true) {
        try {
          return open(config, options, Duration.ofNanos(Math.max(1, deadline - System.nanoTime())));
        } catch (RadosException e) {
          if (e.errno() != Errno.ECONNREFUSED
              || !options.waitForMonitors()
              || deadline - System.nanoTime() < SHORTEST_ATTEMPT.toNanos()) {
            throw e;
          }
        }
      }
    } catch (ConfigException e) {
      throw RadosException.of(Errno.EINVAL, String.valueOf(e.getMessage()));
    }
  }

  private static Session open(Config config, SessionOptions options, Duration time) {
    Config timed =
        config.with(ProtocolSettings.CLIENT_MOUNT_TIMEOUT, Long.toString(time.toSeconds() + 1));
    Messenger messenger = Msgr2Messenger.forClient(timed);
    MonitorClient monitors = null;
    try {
      monitors = new HuntingMonitorClient(messenger, timed);
      // The monitor client's own time-out comes first, and names the addresses.
      return new Session(messenger, monitors, options, time.plusSeconds(3));
    } catch (RuntimeException e) {
      if (monitors != null) {
        monitors.close();
      }
      messenger.close();
      throw e instanceof CompletionException || e instanceof ErrnoException
          ? Deadlines.translate(e)
          : e;
    }
  }

  private static Config configOf(SessionOptions options) {
    Config config =
        Config.find(
            options.configFile(), EntityName.parse(options.user()), System.getenv(), List.of());
    for (Map.Entry<String, String> setting : options.settings().entrySet()) {
      config = config.with(setting.getKey(), setting.getValue());
    }
    return config;
  }

  public static boolean onNetworkThread() {
    return RequestDispatcher.onNetworkThread();
  }

  public RequestDispatcher dispatcher() {
    return dispatcher;
  }

  public PoolService pools() {
    return pools;
  }

  public CommandService commands() {
    return new CommandService(messenger, monitors, pools, requestTimeout);
  }

  public PgService pgs() {
    return new PgService(dispatcher, pools, requestTimeout);
  }

  public ClusterLog log() {
    return log;
  }

  public ServiceRegistration registration() {
    return registration;
  }

  public Listing listing() {
    return new Listing(dispatcher, maps);
  }

  public Watches watches() {
    return watches;
  }

  public Notifications notifications() {
    return notifications;
  }

  public Duration requestTimeout() {
    return requestTimeout;
  }

  public UUID fsid() {
    return maps.current().fsid();
  }

  public long clientId() {
    return monitors.globalId();
  }

  public String address() {
    return Wire.address(messenger.address());
  }

  public void close() {
    if (closed.compareAndSet(false, true)) {
      RadosException cause = RadosException.of(Errno.ESHUTDOWN, "the client is closed");
      watches.close();
      maps.close(cause);
      notifications.close(cause);
      monitors.close();
      messenger.close();
      callbacks.close();
    }
  }
}
