package io.lazuli.tools.host;

import io.lazuli.protocol.entity.EntityAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.stream.Collectors;

/** How a host shares out its hundred ports. Monitors are counted from 0 on each host. */
public record Ports(InetAddress address, int base) {
  public static final int DEFAULT_BASE = 16800;

  public static final int MAX_OSDS = 69;
  private static final int COUNT = 100;
  private static final int FIRST_METRICS = 15;
  private static final int MAX_MONITORS = 5;

  public Ports {
    if (base < 1 || base + COUNT > 65536) {
      throw new IllegalArgumentException("--port must be from 1 to " + (65536 - COUNT));
    }
    if (address.isAnyLocalAddress()) {
      throw new IllegalArgumentException("the address must be one that others can reach");
    }
  }

  public InetSocketAddress monitor(int index) {
    return at(index == 0 ? 0 : 1 + index);
  }

  public InetSocketAddress s3() {
    return at(1);
  }

  public int raft(int monitorIndex) {
    return base + 10 + monitorIndex;
  }

  public int manager(int monitorIndex) {
    return base + 20 + monitorIndex;
  }

  public int firstOsd() {
    return lastOsd() - MAX_OSDS + 1;
  }

  public int lastOsd() {
    return base + COUNT - 2;
  }

  public InetSocketAddress statusPage() {
    return onLoopback(COUNT - 1);
  }

  public InetSocketAddress monitorMetrics(int monitorIndex) {
    return onLoopback(FIRST_METRICS + monitorIndex);
  }

  public InetSocketAddress s3Metrics() {
    return onLoopback(25);
  }

  /** {@code IP:PORT}, with IPv6 in brackets. */
  public static String text(InetSocketAddress socket) {
    return EntityAddress.of(socket, 0).socketText();
  }

  /** The value of {@code mon_host} that names these monitors. */
  public static String monHost(List<InetSocketAddress> monitors) {
    return monitors.stream().map(mon -> "[v2:" + text(mon) + "]").collect(Collectors.joining(","));
  }

  /** Refuses a range in which anything listens, so that a new cluster never gets half of one. */
  public void requireFree() throws IOException {
    for (int offset = 0; offset < COUNT; offset++) {
      requireFree(at(offset));
    }
    // Metrics and the status page stay on loopback, whatever the host's address.
    for (int offset = FIRST_METRICS; offset < FIRST_METRICS + MAX_MONITORS; offset++) {
      requireFree(onLoopback(offset));
    }
    requireFree(s3Metrics());
    requireFree(statusPage());
  }

  private static void requireFree(InetSocketAddress socket) throws IOException {
    try (ServerSocket probe = new ServerSocket()) {
      probe.bind(socket);
    } catch (IOException e) {
      boolean busy = String.valueOf(e.getMessage()).contains("in use");
      throw new IOException(
          busy
              ? "port %d is in use; choose another --port, with %d free ports from it on"
                  .formatted(socket.getPort(), COUNT)
              : "cannot listen on %s: %s; name an address of this host, and a port from 1024 on"
                  .formatted(text(socket), e.getMessage()),
          e);
    }
  }

  static boolean isListening(InetSocketAddress address) {
    try (Socket probe = new Socket(address.getAddress(), address.getPort())) {
      return probe.isConnected();
    } catch (IOException refused) {
      return false;
    }
  }

  private InetSocketAddress onLoopback(int offset) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), base + offset);
  }

  private InetSocketAddress at(int offset) {
    return new InetSocketAddress(address, base + offset);
  }
}
