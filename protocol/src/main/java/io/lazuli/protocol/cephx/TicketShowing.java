package io.lazuli.protocol.cephx;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.SessionSecrets;
import io.lazuli.protocol.cephx.ticket.Authorizer;
import io.lazuli.protocol.cephx.ticket.Challenges;
import io.lazuli.protocol.cephx.ticket.Grant;
import io.lazuli.protocol.cephx.ticket.Seal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Optional;
import java.util.OptionalLong;

/** A holder's side of the handshake with a service. */
final class TicketShowing implements ClientAuthenticator.Handshake {
  private final long globalId;
  private final Grant grant;
  private final long nonce = Challenges.next();

  TicketShowing(long globalId, Grant grant) {
    this.globalId = globalId;
    this.grant = grant;
  }

  @Override
  public byte[] request() {
    return authorizer(OptionalLong.empty());
  }

  @Override
  public byte[] answer(byte[] challenge) {
    Decoder in = Seal.SERVICE_CHALLENGE.open(grant.sessionKey(), challenge);
    in.skip(1);
    return authorizer(OptionalLong.of(in.u64() + 1));
  }

  @Override
  public Optional<SessionSecrets> finish(long confirmedId, byte[] payload) {
    Decoder in =
        Seal.SERVICE_ANSWER.open(
            grant.sessionKey(), Decoder.of(payload, "authorizer reply").bytes());
    int version = in.u8();
    if (in.u64() != nonce + 1) {
      throw new AuthException("the service's answer is to another request");
    }
    return Optional.of(
        new SessionSecrets(grant.sessionKey(), version >= 2 ? in.bytes() : new byte[0]));
  }

  private byte[] authorizer(OptionalLong answer) {
    return Encoder.toBytes(
        Authorizer.of(globalId, grant, new Authorizer.Proof(nonce, answer))::encode);
  }
}
