package io.lazuli.protocol.cephx;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.SessionSecrets;
import io.lazuli.protocol.cephx.ticket.Greeting;
import io.lazuli.protocol.entity.EntityType;
import java.util.Optional;
import java.util.function.LongConsumer;

/** The dialling side where authentication is off. */
record PlainGreeting(Greeting greeting, EntityType server, LongConsumer onAccepted)
    implements ClientAuthenticator.Handshake {
  @Override
  public byte[] request() {
    return greeting.encode(server);
  }

  @Override
  public byte[] answer(byte[] challenge) {
    throw new AuthException("the peer sent a challenge though authentication is off");
  }

  @Override
  public Optional<SessionSecrets> finish(long globalId, byte[] payload) {
    onAccepted.accept(globalId);
    return Optional.empty();
  }
}
