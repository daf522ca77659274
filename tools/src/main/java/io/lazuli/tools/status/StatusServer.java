package io.lazuli.tools.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.lazuli.monitor.Monitor;
import io.lazuli.monitor.leader.Threads;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.Setting;
import io.lazuli.protocol.entity.EntityAddress;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the page, its data and the metrics. It changes nothing, and asks for no password. */
public final class StatusServer implements AutoCloseable {
  public static final Setting<Optional<InetSocketAddress>> ADDRESS =
      new Setting<>(
          "mon_status_addr",
          "address",
          Optional.empty(),
          "",
          "IP:PORT",
          "Where a monitor serves the status page and `/metrics`, to anybody who can reach it; empty for nowhere.",
          StatusServer::parseAddress);
  public static final List<Setting<?>> SETTINGS = List.of(ADDRESS);

  private static final Logger LOG = LoggerFactory.getLogger(StatusServer.class);
  private static final int THREADS = 8;
  private static final String PLAIN = "text/plain";
  private static final Map<String, String> FILE_TYPES =
      Map.of(
          "/index.html",
          "text/html",
          "/page.css",
          "text/css",
          "/page.js",
          "text/javascript",
          "/charts.js",
          "text/javascript",
          "/alerts.yml",
          PLAIN);
  private static final Pattern LOCAL_NAME =
      Pattern.compile("(?i)(localhost|127(\\.\\d+){3}|\\[::1])(:\\d+)?");

  /** The JDK's server reads its limits from system properties; times are in seconds. */
  private static final Map<String, String> LIMITS =
      Map.of(
          "sun.net.httpserver.maxReqTime",
          "10",
          "sun.net.httpserver.maxRspTime",
          "60",
          "jdk.httpserver.maxConnections",
          "128");

  private final HttpServer server;
  private final ExecutorService threads = Threads.scheduler("status", THREADS);
  private final Supplier<Reports> newReports;
  private @Nullable Reports reports;

  private record Response(int code, String type, String body) {}

  private StatusServer(HttpServer server, Supplier<Reports> newReports) {
    this.server = server;
    this.newReports = newReports;
  }

  /**
   * Starts serving if the settings ask for it. A busy port is logged, and does not stop the
   * monitor.
   */
  public static Optional<StatusServer> start(Config config, Path conf, Monitor monitor) {
    Optional<InetSocketAddress> address = config.get(ADDRESS);
    if (address.isEmpty()) {
      return Optional.empty();
    }
    LIMITS.forEach(System.getProperties()::putIfAbsent);
    try {
      StatusServer status =
          new StatusServer(
              HttpServer.create(address.get(), 0), () -> new Reports(new Collector(monitor, conf)));
      status.server.createContext("/", status::handle);
      status.server.setExecutor(status.threads);
      status.server.start();
      return Optional.of(status);
    } catch (IOException e) {
      LOG.error("there is no status page: cannot listen at {}: {}", address.get(), e.getMessage());
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    server.stop(0);
    Threads.stop(threads);
    synchronized (this) {
      if (reports != null) {
        reports.close();
      }
    }
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Response response = answer(exchange);
      exchange.getResponseHeaders().set("Content-Type", response.type + "; charset=utf-8");
      exchange
          .getResponseHeaders()
          .set(
              "Content-Security-Policy",
              "default-src 'self'; img-src data:; frame-ancestors 'none'");
      exchange.getResponseHeaders().set("X-Content-Type-Options", "nosniff");
      exchange.getResponseHeaders().set("Cache-Control", "no-store");
      exchange.getResponseHeaders().set("Allow", "GET, HEAD");
      byte[] body = response.body.getBytes(UTF_8);
      boolean hasBody = !exchange.getRequestMethod().equals("HEAD");
      exchange.sendResponseHeaders(response.code, hasBody ? body.length : -1);
      if (hasBody) {
        exchange.getResponseBody().write(body);
      }
    }
  }

  private Response answer(HttpExchange exchange) {
    if (!List.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
      return new Response(405, PLAIN, "This server is read-only.\n");
    }
    // Another site could point its own name at loopback, and read the page through a visitor's
    // browser.
    String host =
        Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst("Host"), "localhost");
    if (server.getAddress().getAddress().isLoopbackAddress()
        && !LOCAL_NAME.matcher(host).matches()) {
      return new Response(
          403, PLAIN, "On loopback, ask for this page as localhost or 127.0.0.1.\n");
    }
    String path = String.valueOf(exchange.getRequestURI().getPath());
    try {
      return switch (path) {
        case "/metrics" -> new Response(200, PLAIN + "; version=0.0.4", reports().metrics());
        case "/status.json" -> new Response(200, "application/json", reports().pageData());
        default -> file(path.equals("/") ? "/index.html" : path);
      };
    } catch (IOException e) {
      return new Response(503, PLAIN, e.getMessage() + "\n");
    }
  }

  private static Response file(String path) throws IOException {
    String type = FILE_TYPES.get(path);
    if (type == null) {
      return new Response(404, PLAIN, "There are /, /metrics and /alerts.yml.\n");
    }
    try (InputStream in =
        Objects.requireNonNull(StatusServer.class.getResourceAsStream(path.substring(1)))) {
      return new Response(200, type, new String(in.readAllBytes(), UTF_8));
    }
  }

  /** Made at the first request, since loading Jackson would slow every monitor's start. */
  private synchronized Reports reports() {
    if (reports == null) {
      reports = newReports.get();
    }
    return reports;
  }

  private static Optional<InetSocketAddress> parseAddress(String text) {
    Optional<InetSocketAddress> address =
        Optional.of(text).filter(it -> !it.isEmpty()).map(it -> EntityAddress.parse(it).socket());
    if (address.filter(it -> it.getPort() == 0).isPresent()) {
      throw new IllegalArgumentException("expected a port too, as in 127.0.0.1:9283");
    }
    return address;
  }
}
