package io.lazuli.protocol.caps;

import io.lazuli.protocol.entity.EntityName;
import java.net.InetAddress;
import java.util.Map;

/** What an authenticated peer may do. */
public record Capabilities(MonCaps mon, OsdCaps osd) {
  /** What everybody has where authentication is off. */
  public static final Capabilities ALL = new Capabilities(MonCaps.ALL, OsdCaps.ALL);

  /**
   * Reads a key's capabilities, given by service ({@code mon}, {@code osd}). Those of other
   * services are ignored, and a service without one allows nothing.
   *
   * @throws IllegalArgumentException with the place at which a text stops making sense
   */
  public static Capabilities parse(EntityName holder, Map<String, String> byService) {
    return new Capabilities(
        MonCaps.parse(holder, byService.getOrDefault("mon", "")),
        OsdCaps.parse(byService.getOrDefault("osd", "")));
  }

  /** Without the grants that are limited to other networks. A connection's peer has this form. */
  public Capabilities from(InetAddress address) {
    return new Capabilities(mon.from(address), osd.from(address));
  }
}
