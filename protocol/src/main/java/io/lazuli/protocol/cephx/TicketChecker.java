package io.lazuli.protocol.cephx;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.Identity;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.auth.SessionSecrets;
import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.cephx.ticket.Authorizer;
import io.lazuli.protocol.cephx.ticket.Challenges;
import io.lazuli.protocol.cephx.ticket.Greeting;
import io.lazuli.protocol.cephx.ticket.Seal;
import io.lazuli.protocol.cephx.ticket.SealedTicket;
import io.lazuli.protocol.cephx.ticket.Ticket;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** A service's side of authentication: it opens a peer's ticket, and challenges its holder. */
final class TicketChecker implements ServerAuthenticator {
  private final EntityType service;
  private final RequiredMethods required;
  private final Function<SealedTicket, Ticket> opener;

  TicketChecker(EntityType service, Config config, Function<SealedTicket, Ticket> opener) {
    this.service = service;
    this.required = RequiredMethods.of(config);
    this.opener = opener;
  }

  @Override
  public List<AuthMethod> methods(EntityType peerType) {
    return required.of(peerType);
  }

  @Override
  public ServerAuthenticator.Handshake begin(AuthMethod method) {
    if (method == AuthMethod.CEPHX) {
      return new Check();
    }
    return payload -> {
      Greeting greeting = Greeting.decode(payload);
      return CompletableFuture.completedFuture(greeting.believed(greeting.globalId()));
    };
  }

  /** The challenge is fresh for each connection, so a recorded authorizer is worth nothing. */
  private final class Check implements ServerAuthenticator.Handshake {
    private final long challenge = Challenges.next();
    private boolean isChallenged;

    @Override
    public CompletableFuture<ServerAuthenticator.Step> next(byte[] payload) {
      Authorizer authorizer = Authorizer.decode(Decoder.of(payload, "authorizer"));
      if (authorizer.service() != service) {
        throw new AuthException("the ticket is for another service");
      }
      Ticket ticket = opener.apply(authorizer.ticket());
      Authorizer.Proof proof = authorizer.verify(ticket);
      if (!isChallenged) {
        isChallenged = true;
        byte[] sealed =
            Seal.SERVICE_CHALLENGE.close(ticket.sessionKey(), out -> out.u8(1).u64(challenge));
        return CompletableFuture.completedFuture(
            new ServerAuthenticator.Challenge(ByteString.wrap(sealed)));
      }
      if (!proof.answer().equals(OptionalLong.of(challenge + 1))) {
        throw new AuthException("the answer of " + ticket.name() + " is to another challenge");
      }
      return CompletableFuture.completedFuture(accept(ticket, proof));
    }
  }

  private ServerAuthenticator.Step accept(Ticket ticket, Authorizer.Proof proof) {
    byte[] secret = CryptoKey.randomBytes(SessionSecrets.CONNECTION_SECRET_BYTES);
    byte[] sealed =
        Seal.SERVICE_ANSWER.close(
            ticket.sessionKey(), out -> out.u8(2).u64(proof.nonce() + 1).bytes(secret));
    // The manager's capabilities are written in the monitor's language.
    String language = service == EntityType.OSD ? "osd" : "mon";
    Identity identity = identify(ticket.name(), ticket.globalId(), Map.of(language, ticket.caps()));
    return new ServerAuthenticator.Accepted(
        identity,
        ByteString.wrap(Encoder.toBytes(out -> out.bytes(sealed))),
        Optional.of(new SessionSecrets(ticket.sessionKey(), secret)));
  }

  static Identity identify(EntityName name, long globalId, Map<String, String> caps) {
    try {
      return new Identity(name, globalId, Capabilities.parse(name, caps));
    } catch (IllegalArgumentException e) {
      throw new AuthException(name + ": " + e.getMessage());
    }
  }
}
