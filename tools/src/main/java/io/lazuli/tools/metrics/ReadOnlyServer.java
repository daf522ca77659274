package io.lazuli.tools.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.lazuli.monitor.leader.Threads;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.Setting;
import io.lazuli.protocol.entity.EntityAddress;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.regex.Pattern;
import org.slf4j.LoggerFactory;

/** An HTTP server that only shows things, and therefore asks for no password. */
public final class ReadOnlyServer implements AutoCloseable {
  private static final Pattern LOCAL_NAME =
      Pattern.compile("(?i)(localhost|127(\\.\\d+){3}|\\[::1])(:\\d+)?");

  /** The JDK's server reads its limits from system properties; times are in seconds. */
  private static final Map<String, String> LIMITS =
      Map.ofEntries(
          Map.entry("sun.net.httpserver.maxReqTime", "10"),
          Map.entry("sun.net.httpserver.maxRspTime", "60"),
          Map.entry("jdk.httpserver.maxConnections", "128"));

  private final HttpServer server;
  private final ExecutorService threads;
  private final Pages pages;

  /** What is served. An {@link IOException}'s message goes to the client, with status 503. */
  public interface Pages {
    Response at(String path) throws IOException;
  }

  /** An answer in UTF-8. */
  public record Response(int code, String type, String body) {
    public static Response plain(int code, String sentence) {
      return new Response(code, "text/plain", sentence + "\n");
    }

    public static Response metrics(String text) {
      return new Response(200, "text/plain; version=0.0.4", text);
    }
  }

  private ReadOnlyServer(HttpServer server, ExecutorService threads, Pages pages) {
    this.server = server;
    this.threads = threads;
    this.pages = pages;
  }

  /** A setting that says where to listen, and by default says nowhere. */
  public static Setting<Optional<InetSocketAddress>> addressSetting(String name, String meaning) {
    return new Setting<>(
        name, "address", Optional.empty(), "", "IP:PORT", meaning, ReadOnlyServer::parseAddress);
  }

  /** Serves if the setting names an address. A busy port is logged, and stops no daemon. */
  public static Optional<ReadOnlyServer> start(
      Config config, Setting<Optional<InetSocketAddress>> setting, int threadCount, Pages pages) {
    Optional<InetSocketAddress> address = config.get(setting);
    if (address.isEmpty()) {
      return Optional.empty();
    }
    LIMITS.forEach(System.getProperties()::putIfAbsent);
    try {
      HttpServer server = HttpServer.create(address.get(), 0);
      ReadOnlyServer started =
          new ReadOnlyServer(server, Threads.scheduler("http", threadCount), pages);
      server.createContext("/", started::handle);
      server.setExecutor(started.threads);
      server.start();
      return Optional.of(started);
    } catch (IOException e) {
      LoggerFactory.getLogger(ReadOnlyServer.class)
          .error("cannot listen at {} {}: {}", setting.name(), address.get(), e.getMessage());
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    server.stop(0);
    Threads.stop(threads);
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Response response = answer(exchange);
      Headers headers = exchange.getResponseHeaders();
      headers.set("Content-Type", response.type + "; charset=utf-8");
      headers.set(
          "Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'");
      headers.set("X-Content-Type-Options", "nosniff");
      headers.set("Cache-Control", "no-store");
      headers.set("Allow", "GET, HEAD");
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
      return Response.plain(405, "This server is read-only.");
    }
    // Another site could point its name at loopback, and read this through a visitor's browser.
    String host =
        Objects.requireNonNullElse(exchange.getRequestHeaders().getFirst("Host"), "localhost");
    if (server.getAddress().getAddress().isLoopbackAddress()
        && !LOCAL_NAME.matcher(host).matches()) {
      return Response.plain(403, "On loopback, ask for this page as localhost or 127.0.0.1.");
    }
    try {
      return pages.at(String.valueOf(exchange.getRequestURI().getPath()));
    } catch (IOException e) {
      return Response.plain(503, String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(ReadOnlyServer.class).error("cannot make a page", e);
      return Response.plain(500, "This page cannot be made; the daemon's log says why.");
    }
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
