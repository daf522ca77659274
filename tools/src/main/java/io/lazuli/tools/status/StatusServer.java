package io.lazuli.tools.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.monitor.Monitor;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.Setting;
import io.lazuli.tools.metrics.ReadOnlyServer;
import io.lazuli.tools.metrics.ReadOnlyServer.Response;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Serves the status page, its data and the cluster's metrics. */
public final class StatusServer implements AutoCloseable {
  public static final Setting<Optional<InetSocketAddress>> ADDRESS =
      ReadOnlyServer.addressSetting(
          "mon_status_addr",
          "Where a monitor serves the status page and the cluster's `/metrics`, to anybody who can reach it; empty for nowhere.");
  public static final List<Setting<?>> SETTINGS = List.of(ADDRESS);

  private static final int THREADS = 8;
  private static final Map<String, String> FILE_TYPES =
      Map.ofEntries(
          Map.entry("/index.html", "text/html"),
          Map.entry("/page.css", "text/css"),
          Map.entry("/page.js", "text/javascript"),
          Map.entry("/charts.js", "text/javascript"),
          Map.entry("/alerts.yml", "text/plain"));

  private final Monitor monitor;
  private final Path conf;
  private final Optional<ReadOnlyServer> server;
  private @Nullable Reports reports;

  /** Starts serving if the settings ask for it. */
  public StatusServer(Config config, Path conf, Monitor monitor) {
    this.monitor = monitor;
    this.conf = conf;
    this.server = ReadOnlyServer.start(config, ADDRESS, THREADS, this::answer);
  }

  @Override
  public void close() {
    server.ifPresent(ReadOnlyServer::close);
    synchronized (this) {
      if (reports != null) {
        reports.close();
      }
    }
  }

  private Response answer(String path) throws IOException {
    return switch (path) {
      case "/metrics" -> Response.metrics(reports().metrics());
      case "/status.json" -> new Response(200, "application/json", reports().pageData());
      default -> file(path.equals("/") ? "/index.html" : path);
    };
  }

  private static Response file(String path) throws IOException {
    String type = FILE_TYPES.get(path);
    if (type == null) {
      return Response.plain(404, "There are /, /metrics and /alerts.yml.");
    }
    try (InputStream in =
        Objects.requireNonNull(StatusServer.class.getResourceAsStream(path.substring(1)))) {
      return new Response(200, type, new String(in.readAllBytes(), UTF_8));
    }
  }

  /** Made at the first request, since loading Jackson would slow every monitor's start. */
  private synchronized Reports reports() {
    if (reports == null) {
      reports = new Reports(new Collector(monitor, conf));
    }
    return reports;
  }
}
