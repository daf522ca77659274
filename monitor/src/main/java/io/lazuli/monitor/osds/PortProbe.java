package io.lazuli.monitor.osds;

import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Finds out whether a process is gone, by dialling the port at which it listened. */
@FunctionalInterface
public interface PortProbe {
  Duration TIMEOUT = Duration.ofSeconds(1);

  /** True only if the host actively refuses the connection; silence proves nothing. */
  CompletableFuture<Boolean> isRefused(InetSocketAddress socket);

  /** Dials with TCP, on threads that may block. */
  static PortProbe overTcp(Executor executor) {
    return target -> CompletableFuture.supplyAsync(() -> refuses(target), executor);
  }

  /** The blocking form of {@link #isRefused}. */
  static boolean refuses(InetSocketAddress target) {
    try (Socket socket = new Socket()) {
      socket.connect(target, (int) TIMEOUT.toMillis());
      return false;
    } catch (IOException e) {
      return e instanceof ConnectException;
    }
  }
}
