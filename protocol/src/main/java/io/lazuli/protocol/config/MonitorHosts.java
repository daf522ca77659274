package io.lazuli.protocol.config;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityAddress;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the forms of {@code mon_host}. */
public final class MonitorHosts {
  public static final int DEFAULT_PORT = 3300;

  private static final int LEGACY_PORT = 6789;
  private static final Pattern HOST =
      Pattern.compile("(?:(v1|v2|any):)?(?:\\[([^\\]]+)\\]|([\\w.-]+))(?::(\\d{1,5}))?(?:/\\d+)?");

  private MonitorHosts() {}

  /**
   * The msgr2 addresses in a list of hosts, addresses and bracketed vectors. Looks names up; one
   * that is unknown is left out while any other monitor remains.
   *
   * @throws IllegalArgumentException with the cause
   */
  public static List<EntityAddress> parse(String text) {
    Set<EntityAddress> addresses = new LinkedHashSet<>();
    String whyNone = "names no monitor";
    for (String word : text.split("[,;\\s]+", -1)) {
      String host = withoutVectorBrackets(word);
      if (host.startsWith("v1:")) {
        whyNone = "has only v1 addresses, and Lazuli speaks v2";
      } else if (!host.isEmpty()) {
        try {
          addresses.addAll(resolve(host));
        } catch (UnknownHostException e) {
          whyNone = "cannot resolve '" + host + "'";
        }
      }
    }
    if (addresses.isEmpty()) {
      throw new IllegalArgumentException(whyNone);
    }
    return List.copyOf(addresses);
  }

  /** The brackets of a vector are those that do not enclose an IPv6 address. */
  private static String withoutVectorBrackets(String word) {
    int close = word.indexOf(']');
    boolean startsWithIpv6 = word.startsWith("[") && close > 0 && isIpv6(word.substring(1, close));
    String host = word.startsWith("[") && !startsWithIpv6 ? word.substring(1) : word;
    boolean closesVector =
        host.endsWith("]") && (!host.contains("[") || host.indexOf(']') < host.length() - 1);
    return closesVector ? host.substring(0, host.length() - 1) : host;
  }

  private static List<EntityAddress> resolve(String host) throws UnknownHostException {
    Matcher parts = HOST.matcher(isIpv6(host) ? "[" + host + "]" : host);
    if (!parts.matches()) {
      throw notAHost(host);
    }
    String name = parts.group(2) != null ? parts.group(2) : parts.group(3);
    int port = parts.group(4) == null ? DEFAULT_PORT : Integer.parseInt(parts.group(4));
    boolean badIpv4 = name.matches("[\\d.]+") && !NetUtil.isValidIpV4Address(name);
    if (port == 0 || port > 0xFFFF || badIpv4 || (parts.group(2) != null && !isIpv6(name))) {
      throw notAHost(host);
    }
    // Old files name the v1 port alone; such a monitor speaks v2 on the standard port.
    int msgr2Port = port == LEGACY_PORT && parts.group(1) == null ? DEFAULT_PORT : port;
    return Arrays.stream(InetAddress.getAllByName(name))
        .map(ip -> EntityAddress.of(new InetSocketAddress(ip, msgr2Port), 0))
        .toList();
  }

  private static boolean isIpv6(String text) {
    return !text.startsWith("[") && NetUtil.isValidIpV6Address(text);
  }

  private static IllegalArgumentException notAHost(String host) {
    return new IllegalArgumentException(
        "'" + ByteString.printable(host) + "' is not of the form [v2:]HOST[:PORT]");
  }
}
