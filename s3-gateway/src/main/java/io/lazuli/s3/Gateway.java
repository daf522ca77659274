package io.lazuli.s3;

import io.lazuli.protocol.config.Config;
import io.lazuli.rados.Rados;
import io.lazuli.rados.RadosOptions;
import io.lazuli.s3.api.S3Handler;
import io.lazuli.s3.http.HttpServer;
import io.lazuli.s3.http.RequestObserver;
import io.lazuli.s3.settings.S3Settings;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.upkeep.Upkeep;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import org.jspecify.annotations.Nullable;

/** A running S3 server. It keeps nothing of its own, so any number can serve one cluster. */
public final class Gateway implements AutoCloseable {
  private final Store store;
  private final HttpServer server;
  private final Upkeep upkeep;

  /** Starts to serve. The connection stays the caller's to close, after this. */
  public Gateway(Rados rados, Config config, Clock clock) throws IOException {
    this(rados, config, clock, RequestObserver.NONE);
  }

  /** Starts to serve, and tells the observer of every request. */
  public Gateway(Rados rados, Config config, Clock clock, RequestObserver observer)
      throws IOException {
    HttpServer.Options options =
        new HttpServer.Options(
            new InetSocketAddress(
                InetAddress.getByName(config.get(S3Settings.HOST)), config.get(S3Settings.PORT)),
            tls(config),
            config.get(S3Settings.MAX_CONNECTIONS),
            config.get(S3Settings.CLIENT_TIMEOUT));
    store = new Store(rados, config, clock);
    try {
      server = new HttpServer(options, observer.around(new S3Handler(store, config)));
    } catch (IOException e) {
      store.close();
      throw e;
    }
    upkeep = new Upkeep(store, config);
  }

  /** Lets the gateway's own limits, on connections and on memory, be the ones that count. */
  public static RadosOptions connection(Config config) {
    int threads = Math.max(1, Runtime.getRuntime().availableProcessors() / 4);
    return Rados.builder()
        .ioThreads(threads)
        .maxInFlight(Integer.MAX_VALUE, 8 * config.get(S3Settings.MEMORY));
  }

  private static @Nullable SslContext tls(Config config) throws IOException {
    String certificate = config.get(S3Settings.TLS_CERTIFICATE);
    if (certificate.isEmpty()) {
      return null;
    }
    String key =
        config.get(S3Settings.TLS_KEY).isEmpty() ? certificate : config.get(S3Settings.TLS_KEY);
    try (InputStream chain = Files.newInputStream(Path.of(certificate));
        InputStream secret = Files.newInputStream(Path.of(key))) {
      return SslContextBuilder.forServer(chain, secret).protocols("TLSv1.3", "TLSv1.2").build();
    } catch (IllegalArgumentException e) {
      throw new IOException(
          certificate
              + " and "
              + key
              + " are not a PEM certificate and its PKCS#8 key: "
              + e.getMessage(),
          e);
    }
  }

  public InetSocketAddress address() {
    return server.address();
  }

  @Override
  public void close() {
    upkeep.close();
    server.close();
    store.close();
  }
}
