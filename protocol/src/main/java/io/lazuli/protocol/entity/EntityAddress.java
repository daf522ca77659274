package io.lazuli.protocol.entity;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a participant is reached. The nonce tells apart the processes that have used one socket
 * address; monitors use 0. Clients have port 0 and the kind {@link Kind#ANY}.
 */
public record EntityAddress(Kind kind, InetSocketAddress socket, int nonce) {
  /** The address of nobody. */
  public static final EntityAddress NONE = new EntityAddress(Kind.NONE, wildcard(), 0);

  private static final int AF_INET = 2;
  private static final int AF_INET6 = 10;
  private static final int LEGACY_SOCKADDR_BYTES = 128;
  private static final Pattern TEXT =
      Pattern.compile(
          "(?:(v1|v2|any):)?(?:\\[([^\\]]+)\\]|([0-9.]+))(?::(\\d{1,5}))?(?:/(\\d{1,10}))?");

  /** The protocol spoken at an address. */
  public enum Kind {
    NONE(0, ""),
    LEGACY(1, "v1:"),
    MSGR2(2, "v2:"),
    ANY(3, ""),
    CIDR(4, "cidr:");

    private final int code;
    private final String prefix;

    Kind(int code, String prefix) {
      this.code = code;
      this.prefix = prefix;
    }
  }

  public EntityAddress {
    if (socket.isUnresolved()) {
      throw new IllegalArgumentException("cannot resolve the host " + socket.getHostString());
    }
  }

  /** A daemon's msgr2 address. */
  public static EntityAddress of(InetSocketAddress socket, int nonce) {
    return new EntityAddress(Kind.MSGR2, socket, nonce);
  }

  /**
   * Reads {@code [v1:|v2:]IP[:PORT][/NONCE]}, with IPv6 in brackets. Without a prefix the kind is
   * {@link Kind#ANY}. Never looks a name up.
   *
   * @throws IllegalArgumentException if the text has another form
   */
  public static EntityAddress parse(String text) {
    Matcher parts = TEXT.matcher(text);
    if (parts.matches()) {
      String host = parts.group(2) != null ? parts.group(2) : parts.group(3);
      InetAddress ip = NetUtil.createInetAddressFromIpAddressString(host);
      int port = parts.group(4) == null ? 0 : Integer.parseInt(parts.group(4));
      long nonce = parts.group(5) == null ? 0 : Long.parseLong(parts.group(5));
      if (ip != null && port <= 0xFFFF && nonce <= 0xFFFF_FFFFL) {
        Kind kind =
            text.startsWith("v1:") ? Kind.LEGACY : text.startsWith("v2:") ? Kind.MSGR2 : Kind.ANY;
        return new EntityAddress(kind, new InetSocketAddress(ip, port), (int) nonce);
      }
    }
    throw new IllegalArgumentException(
        "'" + ByteString.printable(text) + "' is not an address of the form IP[:PORT][/NONCE]");
  }

  public InetAddress ip() {
    return socket.getAddress();
  }

  public int port() {
    return socket.getPort();
  }

  public EntityAddress withKind(Kind newKind) {
    return new EntityAddress(newKind, socket, nonce);
  }

  /** Whether both name the same process, whatever the protocol. */
  public boolean isSameProcess(EntityAddress other) {
    return nonce == other.nonce && socket.equals(other.socket);
  }

  /** Reads an address in the current or the legacy form. */
  public static EntityAddress decode(Decoder in) {
    return decodeAfterMarker(in, in.u8());
  }

  /** Reads a vector of addresses, or a single address in its place. */
  public static List<EntityAddress> decodeVector(Decoder in) {
    int marker = in.u8();
    return marker == 2 ? in.list(EntityAddress::decode) : List.of(decodeAfterMarker(in, marker));
  }

  /** Reads a vector and keeps the address that speaks msgr2, or {@link #NONE}. */
  public static EntityAddress decodeMsgr2(Decoder in) {
    return decodeVector(in).stream()
        .filter(address -> address.kind == Kind.MSGR2 || address.kind == Kind.ANY)
        .findFirst()
        .orElse(NONE);
  }

  public void encode(Encoder out) {
    int mark = out.u8(1).begin(1, 1);
    out.u32(kind.code).u32(nonce).sized(this::encodeSocket).end(mark);
  }

  /** Writes a vector of this address alone; that of {@link #NONE} is empty. */
  public void encodeAsVector(Encoder out) {
    out.u8(2)
        .list(
            kind == Kind.NONE ? List.<EntityAddress>of() : List.of(this),
            (o, address) -> address.encode(o));
  }

  private void encodeSocket(Encoder out) {
    if (kind == Kind.NONE) {
      return;
    }
    byte[] ip = ip().getAddress();
    out.u16(ip.length == 4 ? AF_INET : AF_INET6).u16(Short.reverseBytes((short) port()));
    if (ip.length == 4) {
      out.raw(ip).zeros(8);
    } else {
      out.u32(0).raw(ip).u32(0);
    }
  }

  private static EntityAddress decodeAfterMarker(Decoder in, int marker) {
    if (marker == 0) {
      in.skip(3);
      int nonce = in.u32();
      Decoder storage = new Decoder(in.slice(LEGACY_SOCKADDR_BYTES), "address");
      return new EntityAddress(Kind.LEGACY, decodeSocket(storage, bigEndian16(storage)), nonce);
    }
    if (marker != 1) {
      throw in.malformed("unknown address marker " + marker);
    }
    return in.versioned(
        "address",
        1,
        (body, version) -> {
          Kind kind = decodeKind(body);
          int nonce = body.u32();
          InetSocketAddress socket =
              body.sized(
                  "address", raw -> raw.hasRemaining() ? decodeSocket(raw, raw.u16()) : wildcard());
          return new EntityAddress(kind, socket, nonce);
        });
  }

  private static Kind decodeKind(Decoder in) {
    int code = in.u32();
    for (Kind kind : Kind.values()) {
      if (kind.code == code) {
        return kind;
      }
    }
    throw in.malformed("unknown kind " + code);
  }

  private static InetSocketAddress decodeSocket(Decoder in, int family) {
    if (family == 0) {
      return wildcard();
    }
    if (family != AF_INET && family != AF_INET6) {
      throw in.malformed("unknown address family " + family);
    }
    int port = bigEndian16(in);
    if (family == AF_INET6) {
      in.skip(4);
    }
    return socketOf(in.raw(family == AF_INET ? 4 : 16), port);
  }

  private static int bigEndian16(Decoder in) {
    return in.u8() << 8 | in.u8();
  }

  private static InetSocketAddress wildcard() {
    return socketOf(new byte[4], 0);
  }

  private static InetSocketAddress socketOf(byte[] ip, int port) {
    try {
      return new InetSocketAddress(InetAddress.getByAddress(ip), port);
    } catch (UnknownHostException e) {
      throw new IllegalArgumentException("an IP address has 4 or 16 bytes", e);
    }
  }

  /** {@code IP:PORT}, with IPv6 in brackets. */
  public String socketText() {
    return NetUtil.toSocketAddressString(NetUtil.toAddressString(ip()), port());
  }

  /** Ceph's form: {@code v2:10.0.0.1:6800/1234}. */
  @Override
  public String toString() {
    return kind == Kind.NONE
        ? "-"
        : kind.prefix + socketText() + "/" + Integer.toUnsignedString(nonce);
  }
}
