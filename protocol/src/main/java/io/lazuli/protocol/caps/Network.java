package io.lazuli.protocol.caps;

import io.lazuli.protocol.encoding.ByteString;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The addresses that a grant is limited to. */
record Network(ByteString prefix, int bits) {
  static final Network ANY = new Network(ByteString.EMPTY, 0);

  private static final Pattern CIDR = Pattern.compile("([^/]+)/(\\d{1,3})");

  static Optional<Network> parse(String text) {
    Matcher parts = CIDR.matcher(text);
    byte[] ip = parts.matches() ? NetUtil.createByteArrayFromIpAddressString(parts.group(1)) : null;
    if (ip == null) {
      return Optional.empty();
    }
    int bits = Integer.parseInt(parts.group(2));
    return bits > ip.length * 8
        ? Optional.empty()
        : Optional.of(new Network(ByteString.wrap(ip), bits));
  }

  boolean contains(InetAddress address) {
    byte[] ip = address.getAddress();
    for (int bit = 0; bit < bits && ip.length == prefix.length(); bit++) {
      if (((ip[bit / 8] ^ prefix.array()[bit / 8]) & (0x80 >> (bit % 8))) != 0) {
        return false;
      }
    }
    return prefix.isEmpty() || ip.length == prefix.length();
  }
}
