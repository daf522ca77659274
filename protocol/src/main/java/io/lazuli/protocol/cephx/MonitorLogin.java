package io.lazuli.protocol.cephx;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.SessionSecrets;
import io.lazuli.protocol.cephx.ticket.Authorizer;
import io.lazuli.protocol.cephx.ticket.Challenges;
import io.lazuli.protocol.cephx.ticket.Grant;
import io.lazuli.protocol.cephx.ticket.Greeting;
import io.lazuli.protocol.cephx.ticket.LoginRequest;
import io.lazuli.protocol.cephx.ticket.RequestKind;
import io.lazuli.protocol.cephx.ticket.Seal;
import io.lazuli.protocol.cephx.ticket.SealedTicket;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.entity.EntityType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One attempt to log in at one monitor. Several may run at once; the {@link Wallet} adopts the
 * outcome of the one whose connection is kept.
 */
public final class MonitorLogin implements ClientAuthenticator {
  private static final int SERVICES = EntityType.OSD.code() | EntityType.MGR.code();

  /** What a login leaves. Without cephx there are no grants. */
  record Outcome(AuthMethod method, long globalId, long serverChallenge, List<Grant> grants) {}

  private final List<AuthMethod> methods;
  private final Greeting greeting;
  private final Supplier<CryptoKey> key;
  private final Optional<Grant> earlier;
  private volatile @Nullable Outcome outcome;

  MonitorLogin(
      List<AuthMethod> methods,
      Greeting greeting,
      Supplier<CryptoKey> key,
      Optional<Grant> earlier) {
    this.methods = methods;
    this.greeting = greeting;
    this.key = key;
    this.earlier = earlier;
  }

  @Override
  public List<AuthMethod> methods() {
    return methods;
  }

  @Override
  public ClientAuthenticator.Handshake begin(EntityType peerType, AuthMethod method) {
    if (method == AuthMethod.CEPHX) {
      return new Exchange(key.get());
    }
    return new PlainGreeting(
        greeting, peerType, globalId -> outcome = new Outcome(method, globalId, 0, List.of()));
  }

  Outcome outcome() {
    return requireNonNull(outcome, "the login has not finished");
  }

  static byte[] request(CryptoKey key, long serverChallenge, Optional<Grant> earlier) {
    long clientChallenge = Challenges.next();
    SealedTicket shown = earlier.map(Grant::ticket).orElse(SealedTicket.NONE);
    return RequestKind.LOGIN.request(
        new LoginRequest(
                clientChallenge,
                Challenges.proof(key, serverChallenge, clientChallenge),
                shown,
                SERVICES)
            ::encode);
  }

  static byte[] serviceTicketsRequest(long globalId, Grant login) {
    Authorizer authorizer =
        Authorizer.of(
            globalId, login, new Authorizer.Proof(Challenges.next(), OptionalLong.empty()));
    return RequestKind.SERVICE_TICKETS.request(
        out -> {
          authorizer.encode(out);
          out.u8(1).u32(SERVICES);
        });
  }

  static Grant readLoginGrant(Decoder in, CryptoKey key, Optional<Grant> earlier) {
    return Grant.decodeAll(in, key, earlier.map(Grant::sessionKey)).stream()
        .filter(grant -> grant.service() == EntityType.AUTH)
        .findFirst()
        .orElseThrow(() -> in.malformed("the monitor granted no login"));
  }

  private final class Exchange implements ClientAuthenticator.Handshake {
    private final CryptoKey ownKey;
    private long serverChallenge;

    Exchange(CryptoKey ownKey) {
      this.ownKey = ownKey;
    }

    @Override
    public byte[] request() {
      return greeting.encode(EntityType.MON);
    }

    @Override
    public byte[] answer(byte[] challenge) {
      Decoder in = Decoder.of(challenge, "challenge");
      in.skip(1);
      serverChallenge = in.u64();
      return MonitorLogin.request(ownKey, serverChallenge, earlier);
    }

    @Override
    public Optional<SessionSecrets> finish(long globalId, byte[] payload) {
      Decoder in = Decoder.of(payload, "login reply");
      RequestKind.decodeReply(in);
      Grant login = readLoginGrant(in, ownKey, earlier);
      byte[] secret =
          in.sized(
              "connection secret",
              part ->
                  part.hasRemaining()
                      ? Seal.CONNECTION_SECRET.open(login.sessionKey(), part.bytes()).bytes()
                      : new byte[0]);
      List<Grant> grants = new ArrayList<>(List.of(login));
      grants.addAll(
          in.sized(
              "tickets",
              part ->
                  part.hasRemaining()
                      ? Grant.decodeAll(part, login.sessionKey(), Optional.empty())
                      : List.<Grant>of()));
      outcome = new Outcome(AuthMethod.CEPHX, globalId, serverChallenge, grants);
      return Optional.of(new SessionSecrets(login.sessionKey(), secret));
    }
  }
}
