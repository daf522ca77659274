package io.lazuli.osd.daemon;

import io.lazuli.osd.settings.OsdSettings;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ConfigException;
import io.lazuli.protocol.entity.EntityAddress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;

/** Chooses where an OSD listens. */
final class ListenAddress {
  private ListenAddress() {}

  /** Binds a socket, as a messenger does. */
  interface Binder {
    void bind(InetSocketAddress socket) throws IOException;
  }

  /**
   * Binds the port that {@code public_addr} names, or else a free one of the range. Each OSD starts
   * looking at another place, so that it usually has the same port after a restart.
   */
  static void bind(Config config, int osd, Binder binder) throws IOException {
    InetSocketAddress wanted = of(config);
    if (wanted.getPort() != 0) {
      binder.bind(wanted);
      return;
    }
    int first = config.get(OsdSettings.MS_BIND_PORT_MIN);
    int count = config.get(OsdSettings.MS_BIND_PORT_MAX) - first + 1;
    if (count < 1) {
      throw new ConfigException("ms_bind_port_max is below ms_bind_port_min");
    }
    for (int tried = 0; ; tried++) {
      try {
        binder.bind(new InetSocketAddress(wanted.getAddress(), first + (osd + tried) % count));
        return;
      } catch (BindException e) {
        if (tried == count - 1) {
          throw new IOException(
              "no port from %d to %d will do: %s"
                  .formatted(first, first + count - 1, e.getMessage()),
              e);
        }
      }
    }
  }

  private static InetSocketAddress of(Config config) throws IOException {
    String text = config.get(OsdSettings.PUBLIC_ADDR);
    if (text.isEmpty()) {
      return facing(config.monitorAddresses().get(0));
    }
    try {
      return EntityAddress.parse(text).socket();
    } catch (IllegalArgumentException e) {
      throw new ConfigException("public_addr: " + e.getMessage(), e);
    }
  }

  /** Connecting a datagram socket sends nothing; it only asks the kernel for the route. */
  private static InetSocketAddress facing(EntityAddress monitor) throws IOException {
    try (DatagramSocket socket = new DatagramSocket()) {
      socket.connect(monitor.socket());
      return new InetSocketAddress(socket.getLocalAddress(), 0);
    } catch (UncheckedIOException e) {
      throw new IOException("no route to the monitor at " + monitor + "; set public_addr", e);
    }
  }
}
