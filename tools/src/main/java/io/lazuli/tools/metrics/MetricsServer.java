package io.lazuli.tools.metrics;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.Setting;
import io.lazuli.tools.metrics.ReadOnlyServer.Response;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Optional;

/**
 * Serves the metrics of the daemon in this process. It needs no other daemon, so it answers without
 * a quorum too. The Prometheus client is loaded by the first scrape, not at the start.
 */
public final class MetricsServer {
  public static final Setting<Optional<InetSocketAddress>> ADDRESS =
      ReadOnlyServer.addressSetting(
          "metrics_addr",
          "Where a daemon serves its own `/metrics`, to anybody who can reach it; empty for nowhere.");

  private static final int THREADS = 2;

  private MetricsServer() {}

  /** Gives a daemon's figures at the time of a scrape. */
  public interface Source {
    void addTo(DaemonMetrics metrics) throws IOException;
  }

  /** Starts serving if the settings ask for it. */
  public static Optional<ReadOnlyServer> start(Config config, Source source) {
    return ReadOnlyServer.start(
        config, ADDRESS, THREADS, path -> answer(path, config.name().toString(), source));
  }

  private static Response answer(String path, String daemon, Source source) throws IOException {
    if (!path.equals("/metrics")) {
      return Response.plain(404, "There is only /metrics.");
    }
    Exposition out = new Exposition();
    source.addTo(new DaemonMetrics(out, daemon));
    return Response.metrics(out.text());
  }
}
