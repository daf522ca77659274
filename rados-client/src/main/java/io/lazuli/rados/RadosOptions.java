package io.lazuli.rados;

import io.lazuli.rados.internal.Session;
import io.lazuli.rados.internal.SessionOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Says which cluster to reach, as whom and within what limits. Get one from {@link Rados#builder}.
 */
public final class RadosOptions {
  private final Map<String, String> settings = new LinkedHashMap<>();
  private @Nullable Path configFile;
  private String user = "client.admin";
  private Duration connectTimeout = Duration.ofSeconds(15);
  private Duration requestTimeout = Duration.ofSeconds(60);
  private int maxRequests = 1024;
  private long maxBytes = 100L << 20;
  private boolean waitForMonitors = true;

  RadosOptions() {
    ioThreads(1);
  }

  /**
   * The ceph.conf to read. By default: {@code $CEPH_CONF}, {@code /etc/ceph/ceph.conf} or {@code
   * ~/.ceph/ceph.conf}. None is needed if {@code mon_host} and a key are {@link #set}.
   */
  public RadosOptions configFile(Path file) {
    configFile = file;
    return this;
  }

  /**
   * Who connects, with or without the leading {@code client.}; {@code admin} by default. {@code
   * mon.} names the monitors' own key.
   */
  public RadosOptions user(String name) {
    user = name.startsWith("client.") || name.equals("mon.") ? name : "client." + name;
    return this;
  }

  /** Overrides a ceph.conf setting, such as {@code mon_host}, {@code keyring} or {@code key}. */
  public RadosOptions set(String key, String value) {
    settings.put(key, value);
    return this;
  }

  /** How long {@link #connect} keeps trying; 15 seconds by default. */
  public RadosOptions connectTimeout(Duration timeout) {
    require(timeout.toMillis() > 0, "the connect time-out must be positive");
    connectTimeout = timeout;
    return this;
  }

  /** Whether to keep trying while all monitors refuse the connection, as by default. */
  public RadosOptions waitForMonitors(boolean wait) {
    waitForMonitors = wait;
    return this;
  }

  /** How long a request may take, resends included; 60 seconds by default, and zero for ever. */
  public RadosOptions requestTimeout(Duration timeout) {
    require(!timeout.isNegative(), "the request time-out must not be negative");
    requestTimeout = timeout;
    return this;
  }

  /** How much may be in flight before callers wait; 1,024 requests and 100 MiB by default. */
  public RadosOptions maxInFlight(int requests, long bytes) {
    require(requests > 0 && bytes > 0, "the limits on what is in flight must be positive");
    maxRequests = requests;
    maxBytes = bytes;
    return this;
  }

  /** The number of network threads; one by default. */
  public RadosOptions ioThreads(int count) {
    require(count > 0, "at least one I/O thread is needed");
    return set("ms_async_op_threads", Integer.toString(count));
  }

  /**
   * Authenticates and fetches the cluster map.
   *
   * @throws io.lazuli.rados.error.RadosException if the configuration is unusable, the key is
   *     refused or no monitor answers
   */
  public Rados connect() {
    return new Rados(
        Session.open(
            new SessionOptions(
                configFile,
                user,
                Map.copyOf(settings),
                connectTimeout,
                waitForMonitors,
                requestTimeout,
                maxRequests,
                maxBytes)));
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
