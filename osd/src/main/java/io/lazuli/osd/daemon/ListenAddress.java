package io.lazuli.osd.daemon;

import io.lazuli.osd.settings.OsdSettings;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ConfigException;
import io.lazuli.protocol.entity.EntityAddress;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;

/** Chooses where an OSD listens. */
final class ListenAddress {
  private ListenAddress() {}

  static InetSocketAddress of(Config config) throws IOException {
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
