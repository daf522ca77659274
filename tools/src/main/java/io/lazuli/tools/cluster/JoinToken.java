package io.lazuli.tools.cluster;

import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Base64;
import java.util.List;

/**
 * All that a new host needs to reach a cluster, as one word. The monitors enforce the expiry; it is
 * repeated here only to name the cause of a refusal.
 */
record JoinToken(
    List<InetSocketAddress> monitors,
    String user,
    CryptoKey key,
    Instant expires,
    boolean allowsMonitor) {
  private static final String PREFIX = "lazuli1-";

  String text() {
    ByteBuf bytes = Unpooled.buffer();
    Encoder out = new Encoder(bytes);
    out.list(monitors, (list, monitor) -> list.string(EntityAddress.of(monitor, 0).socketText()));
    key.encode(out.string(user).time(expires).bool(allowsMonitor));
    return PREFIX
        + Base64.getUrlEncoder().withoutPadding().encodeToString(ByteBufUtil.getBytes(bytes));
  }

  static JoinToken parse(String text) {
    try {
      if (!text.startsWith(PREFIX)) {
        throw new IllegalArgumentException();
      }
      byte[] bytes = Base64.getUrlDecoder().decode(text.substring(PREFIX.length()));
      Decoder in = new Decoder(Unpooled.wrappedBuffer(bytes), "token");
      List<InetSocketAddress> monitors =
          in.list(list -> EntityAddress.parse(list.string()).socket());
      String user = in.string();
      Instant expires = in.time();
      boolean allowsMonitor = in.bool();
      return new JoinToken(monitors, user, CryptoKey.decode(in), expires, allowsMonitor);
    } catch (IllegalArgumentException | DecodeException e) {
      throw new IllegalArgumentException(
          "that is not a whole token; copy all that lazuli host token prints on a host of the cluster",
          e);
    }
  }

  /** Never the secret. */
  @Override
  public String toString() {
    return "a token of " + user;
  }
}
