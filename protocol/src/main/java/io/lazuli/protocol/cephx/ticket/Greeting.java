package io.lazuli.protocol.cephx.ticket;

import io.lazuli.protocol.auth.Identity;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import java.util.Optional;

/**
 * A peer's first word to a monitor, and its only one to anybody where authentication is off.
 *
 * @param globalId the one that it wants to keep, or 0
 */
public record Greeting(EntityName name, long globalId) {
  private static final int TO_MONITOR = 10;
  private static final int TO_SERVICE = 1;

  public static Greeting decode(byte[] payload) {
    Decoder in = Decoder.of(payload, "greeting");
    in.skip(1);
    return new Greeting(EntityName.decode(in), in.u64());
  }

  public byte[] encode(EntityType server) {
    return Encoder.toBytes(
        out -> {
          name.encode(out.u8(server == EntityType.MON ? TO_MONITOR : TO_SERVICE));
          out.u64(globalId);
        });
  }

  /** Takes the peer's word for who it is. */
  public ServerAuthenticator.Step believed(long grantedId) {
    return new ServerAuthenticator.Accepted(
        new Identity(name, grantedId, Capabilities.ALL), ByteString.EMPTY, Optional.empty());
  }
}
