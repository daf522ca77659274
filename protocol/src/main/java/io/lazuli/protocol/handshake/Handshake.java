package io.lazuli.protocol.handshake;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.ConnectionMode;
import io.lazuli.protocol.auth.SessionSecrets;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.frame.Tag;
import io.netty.buffer.ByteBuf;
import java.security.MessageDigest;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** One side's part in opening a connection. Bad input throws {@link DecodeException}. */
public abstract sealed class Handshake permits AcceptHandshake, DialHandshake {
  static final long FLAG_LOSSY = 1;

  private static final int SIGNATURE_BYTES = 32;

  final Link link;
  final EntityType ownType;

  private Set<Tag> expected = Set.of(Tag.HELLO);
  private byte[] expectedSignature = new byte[0];

  Handshake(Link link, EntityType ownType) {
    this.link = link;
    this.ownType = ownType;
  }

  /** Speaks first, once the banners are exchanged. */
  public final void start() {
    link.send(
        Tag.HELLO, out -> EntityAddress.of(link.remoteSocket(), 0).encode(out.u8(ownType.code())));
  }

  /** Takes the peer's next frame. */
  public final void frame(Tag tag, ByteBuf payload) {
    if (!expected.contains(tag)) {
      throw new DecodeException("handshake: " + tag + " came out of turn");
    }
    expect();
    handle(tag, new Decoder(payload, "handshake"));
  }

  abstract void handle(Tag tag, Decoder in);

  final void expect(Tag... tags) {
    expected = Set.of(tags);
  }

  /** Switches to the agreed mode and signs what the peer has said. */
  final void sign(ConnectionMode mode, Optional<SessionSecrets> secrets) {
    Transcript transcript = link.protect(mode, secrets);
    expectedSignature = signature(secrets, transcript.sent());
    link.send(Tag.AUTH_SIGNATURE, out -> out.raw(signature(secrets, transcript.received())));
    expect(Tag.AUTH_SIGNATURE);
  }

  final void verifySignature(Decoder in) {
    if (!MessageDigest.isEqual(in.raw(SIGNATURE_BYTES), expectedSignature)) {
      throw new AuthException("the handshake was changed on the way, or replayed");
    }
  }

  /** Secure mode takes its key from cephx. */
  static List<ConnectionMode> usableModes(List<ConnectionMode> modes, AuthMethod method) {
    return modes.stream()
        .filter(mode -> method == AuthMethod.CEPHX || mode == ConnectionMode.CRC)
        .toList();
  }

  private static byte[] signature(Optional<SessionSecrets> secrets, ByteString bytes) {
    return secrets
        .map(known -> known.sessionKey().sign(bytes.array()))
        .orElse(new byte[SIGNATURE_BYTES]);
  }
}
