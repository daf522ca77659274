package io.lazuli.tools.rbd;

import io.lazuli.block.image.Image;
import io.lazuli.block.nbd.NbdServer;
import io.lazuli.tools.client.ClientCommand;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Serves images until it is told to stop, and then gives up their locks. */
@Command(
    name = "nbd",
    description = "Export images as network block devices.",
    sortOptions = false,
    usageHelpWidth = 100)
public final class NbdCommand extends ClientCommand {
  private static final int STOP_SECONDS = 10;
  private static final int FILE_TYPE_BITS = 0xF000;
  private static final int SOCKET_TYPE = 0xC000;

  @Parameters(
      arity = "1..*",
      paramLabel = "POOL/IMAGE[@SNAP]",
      description = "Each is exported under this name, and the first also as the default export.")
  private List<String> names = new ArrayList<>();

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "Default: 10809; 0 takes a free one.")
  private int port = 10809;

  @Option(
      names = "--bind",
      paramLabel = "ADDRESS",
      description = "Default: 127.0.0.1. Without --tls-ca, whoever can connect can read and write.")
  private String bind = "127.0.0.1";

  @Option(names = "--socket", paramLabel = "PATH", description = "Listen at a Unix socket instead.")
  private @Nullable Path socket;

  @Option(names = "--read-only", description = "Refuse writes. Snapshots always do.")
  private boolean readOnly;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Require TLS, with this PEM chain")
  private @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "FILE", description = "and this PKCS #8 key.")
  private @Nullable Path key;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "Serve only clients that this CA signed.")
  private @Nullable Path authority;

  public NbdCommand() {
    super("nbd");
  }

  @Override
  protected int run() throws IOException {
    SslContext tls = tls();
    SocketAddress address =
        socket == null
            ? new InetSocketAddress(InetAddress.getByName(bind), port)
            : UnixDomainSocketAddress.of(socket);
    Map<String, Image> exports = new LinkedHashMap<>();
    CompletableFuture<Boolean> stopped = new CompletableFuture<>();
    try {
      for (String name : names) {
        exports.computeIfAbsent(name, this::open);
      }
      serve(exports, tls, address, stopped);
      return 0;
    } finally {
      exports.values().forEach(Image::close);
      stopped.complete(true);
    }
  }

  @Override
  protected int exitCode(int errno) {
    return 1;
  }

  private Image open(String name) {
    ImageSpec spec = ImageSpec.parse(name, new ImageSpec(ImageSpec.DEFAULT_POOL, "", "", ""));
    return readOnly || spec.hasSnapshot()
        ? spec.openReadOnly(rados())
        : spec.images(rados()).open(spec.image());
  }

  private void serve(
      Map<String, Image> exports,
      @Nullable SslContext tls,
      SocketAddress address,
      CompletableFuture<Boolean> stopped)
      throws IOException {
    try (NbdServer server = new NbdServer(exports, tls)) {
      if (socket != null) {
        removeIfAbandoned(socket);
      }
      SocketAddress bound = server.listen(address);
      if (socket != null) {
        Files.setPosixFilePermissions(socket, PosixFilePermissions.fromString("rw-------"));
      }
      CompletableFuture<Boolean> stop = new CompletableFuture<>();
      Runnable onSignal =
          () -> {
            stop.complete(true);
            stopped.completeOnTimeout(false, STOP_SECONDS, TimeUnit.SECONDS).join();
          };
      Runtime.getRuntime().addShutdownHook(new Thread(onSignal, "nbd-stop"));
      exports.keySet().forEach(name -> out().line("serving " + uri(bound, name, tls != null)));
      out().flush();
      stop.join();
      if (socket != null) {
        Files.deleteIfExists(socket);
      }
    }
  }

  private @Nullable SslContext tls() throws IOException {
    if (certificate == null && key == null && authority == null) {
      return null;
    }
    if (certificate == null || key == null) {
      throw new IllegalArgumentException("TLS needs both --tls-cert and --tls-key");
    }
    SslContextBuilder builder = SslContextBuilder.forServer(certificate.toFile(), key.toFile());
    if (authority != null) {
      builder.trustManager(authority.toFile()).clientAuth(ClientAuth.REQUIRE);
    }
    return builder.build();
  }

  /** A killed server leaves its socket behind. Any other file stays, and the bind then fails. */
  private static void removeIfAbandoned(Path socket) throws IOException {
    if (Files.exists(socket, LinkOption.NOFOLLOW_LINKS)
        && ((Integer) Files.getAttribute(socket, "unix:mode", LinkOption.NOFOLLOW_LINKS)
                & FILE_TYPE_BITS)
            == SOCKET_TYPE) {
      try {
        SocketChannel.open(UnixDomainSocketAddress.of(socket)).close();
      } catch (ConnectException nobodyListens) {
        Files.delete(socket);
      }
    }
  }

  private static String uri(SocketAddress address, String name, boolean tls) {
    String scheme = tls ? "nbds" : "nbd";
    if (address instanceof InetSocketAddress inet) {
      String host = inet.getAddress().getHostAddress();
      return scheme
          + "://"
          + (host.contains(":") ? "[" + host + "]" : host)
          + ":"
          + inet.getPort()
          + "/"
          + name;
    }
    return scheme + "+unix:///" + name + "?socket=" + address;
  }
}
