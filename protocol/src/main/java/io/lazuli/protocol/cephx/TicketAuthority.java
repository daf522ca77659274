package io.lazuli.protocol.cephx;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.KeyDatabase;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.auth.SessionSecrets;
import io.lazuli.protocol.cephx.ticket.Authorizer;
import io.lazuli.protocol.cephx.ticket.Challenges;
import io.lazuli.protocol.cephx.ticket.Grant;
import io.lazuli.protocol.cephx.ticket.Greeting;
import io.lazuli.protocol.cephx.ticket.LoginRequest;
import io.lazuli.protocol.cephx.ticket.RequestKind;
import io.lazuli.protocol.cephx.ticket.Seal;
import io.lazuli.protocol.cephx.ticket.SealedTicket;
import io.lazuli.protocol.cephx.ticket.Ticket;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.messenger.Peer;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A monitor's side of authentication: it checks keys, gives out global ids and issues tickets. */
public final class TicketAuthority implements ServerAuthenticator {
  private static final Logger LOG = LoggerFactory.getLogger(TicketAuthority.class);

  private final Config config;
  private final RequiredMethods required;
  private final KeyDatabase database;
  private final KeySchedule schedule;

  public TicketAuthority(Config config, KeyDatabase database, InstantSource clock) {
    this.config = config;
    this.required = RequiredMethods.of(config);
    this.database = database;
    this.schedule = new KeySchedule(config, database, clock);
  }

  /** What another service inside the monitor's process, the manager, binds with. */
  public ServerAuthenticator serviceAuthenticator(EntityType service) {
    return new TicketChecker(service, config, ticket -> schedule.open(service, ticket));
  }

  /** Whether nobody gets in at a service without a ticket. */
  public boolean servicesRequireTickets() {
    return !config.get(ProtocolSettings.AUTH_SERVICE_REQUIRED).contains(AuthMethod.NONE);
  }

  @Override
  public List<AuthMethod> methods(EntityType peerType) {
    return required.of(peerType);
  }

  @Override
  public ServerAuthenticator.Handshake begin(AuthMethod method) {
    if (method == AuthMethod.CEPHX) {
      return new Login();
    }
    return payload -> {
      Greeting greeting = Greeting.decode(payload);
      return globalIdFor(greeting).thenApply(greeting::believed);
    };
  }

  /** Answers a request on an open connection, by the keys and capabilities as they are now. */
  public TicketReply answer(Peer peer, TicketRequest request) {
    try {
      ByteString payload =
          request.method() == AuthMethod.CEPHX.code() ? renew(peer, request) : ByteString.EMPTY;
      return new TicketReply(request.tid(), request.method(), 0, peer.globalId(), payload, "");
    } catch (AuthException | DecodeException e) {
      LOG.info("refused tickets to {}: {}", peer, e.getMessage());
      return new TicketReply(
          request.tid(),
          request.method(),
          Errno.EACCES.result(),
          peer.globalId(),
          ByteString.EMPTY,
          "");
    }
  }

  /** Every answer is sealed with a key that the peer has only if it still is who it was. */
  private ByteString renew(Peer peer, TicketRequest request) {
    Decoder in = Decoder.of(request.payload().array(), "ticket request");
    Credentials holder =
        database
            .find(peer.name())
            .orElseThrow(() -> new AuthException(peer.name() + " has been removed"));
    return switch (RequestKind.decode(in)) {
      case LOGIN -> {
        LoginRequest login = LoginRequest.decode(in);
        Ticket earlier = openLoginTicket(login.earlierTicket(), holder, peer.globalId());
        Grant renewed = schedule.issue(holder, peer.globalId(), EntityType.AUTH);
        yield loginReply(
            holder,
            peer.globalId(),
            login,
            renewed,
            Optional.of(earlier.sessionKey()),
            new byte[0]);
      }
      case SERVICE_TICKETS -> {
        Authorizer authorizer = Authorizer.decode(in);
        Ticket login = openLoginTicket(authorizer.ticket(), holder, peer.globalId());
        authorizer.verify(login);
        in.skip(1);
        List<Grant> grants = issueAll(holder, peer.globalId(), in.u32());
        yield RequestKind.SERVICE_TICKETS.reply(
            out -> Grant.encodeAll(out, grants, login.sessionKey(), Optional.empty()));
      }
      case ROTATING_KEYS -> {
        if (!peer.isOsd()) {
          throw new AuthException("only OSDs get the keys that open tickets");
        }
        yield RequestKind.ROTATING_KEYS.reply(
            out ->
                out.bytes(
                    Seal.ROTATING_KEYS.close(
                        holder.key(), schedule.rotatingKeys(EntityType.OSD)::encode)));
      }
    };
  }

  private final class Login implements ServerAuthenticator.Handshake {
    private final long challenge = Challenges.next();
    private @Nullable Greeting greeting;

    @Override
    public CompletableFuture<ServerAuthenticator.Step> next(byte[] payload) {
      if (greeting == null) {
        // Unknown names are challenged too, so that nobody learns which exist.
        greeting = Greeting.decode(payload);
        return CompletableFuture.completedFuture(
            new ServerAuthenticator.Challenge(
                ByteString.wrap(Encoder.toBytes(out -> out.u8(1).u64(challenge)))));
      }
      Decoder in = Decoder.of(payload, "login");
      if (RequestKind.decode(in) != RequestKind.LOGIN) {
        throw new AuthException("tickets were asked for before a login");
      }
      return login(greeting, challenge, LoginRequest.decode(in));
    }
  }

  private CompletableFuture<ServerAuthenticator.Step> login(
      Greeting greeting, long challenge, LoginRequest request) {
    EntityName name = greeting.name();
    Credentials holder =
        database.find(name).orElseThrow(() -> new AuthException("there is no key for " + name));
    if (request.proof() != Challenges.proof(holder.key(), challenge, request.clientChallenge())) {
      throw new AuthException(name + " has the wrong key");
    }
    if (holder.caps().getOrDefault("mon", "").isBlank()) {
      throw new AuthException(name + " has no capability for the monitors");
    }
    Optional<CryptoKey> earlierSessionKey =
        greeting.globalId() == 0
            ? Optional.empty()
            : Optional.of(
                openOwnTicket(request.earlierTicket(), name, greeting.globalId()).sessionKey());
    return globalIdFor(greeting)
        .thenApply(
            globalId -> {
              Grant grant = schedule.issue(holder, globalId, EntityType.AUTH);
              byte[] secret = CryptoKey.randomBytes(SessionSecrets.CONNECTION_SECRET_BYTES);
              return new ServerAuthenticator.Accepted(
                  TicketChecker.identify(name, globalId, holder.caps()),
                  loginReply(holder, globalId, request, grant, earlierSessionKey, secret),
                  Optional.of(new SessionSecrets(grant.sessionKey(), secret)));
            });
  }

  private ByteString loginReply(
      Credentials holder,
      long globalId,
      LoginRequest request,
      Grant login,
      Optional<CryptoKey> earlierSessionKey,
      byte[] connectionSecret) {
    List<Grant> others = issueAll(holder, globalId, request.services());
    return RequestKind.LOGIN.reply(
        out -> {
          Grant.encodeAll(out, List.of(login), holder.key(), earlierSessionKey);
          out.sized(
              secret ->
                  secret.bytes(
                      Seal.CONNECTION_SECRET.close(
                          login.sessionKey(), inner -> inner.bytes(connectionSecret))));
          out.sized(extra -> Grant.encodeAll(extra, others, login.sessionKey(), Optional.empty()));
        });
  }

  /** Stock clients ask again for ever unless they get a ticket for every service that they name. */
  private List<Grant> issueAll(Credentials holder, long globalId, int services) {
    return Arrays.stream(EntityType.values())
        .filter(service -> service != EntityType.AUTH && (services & service.code()) != 0)
        .map(service -> schedule.issue(holder, globalId, service))
        .toList();
  }

  private CompletableFuture<Long> globalIdFor(Greeting greeting) {
    return greeting.globalId() != 0
        ? CompletableFuture.completedFuture(greeting.globalId())
        : database.nextGlobalId();
  }

  /** A global id is kept only by showing the valid ticket with which it was given. */
  private Ticket openOwnTicket(SealedTicket sealed, EntityName name, long globalId) {
    Ticket ticket = schedule.open(EntityType.AUTH, sealed);
    if (!ticket.name().equals(name) || ticket.globalId() != globalId) {
      throw new AuthException(
          name + " claims the global id " + globalId + ", which is not its own");
    }
    return ticket;
  }

  private Ticket openLoginTicket(SealedTicket sealed, Credentials holder, long globalId) {
    Ticket ticket = openOwnTicket(sealed, holder.name(), globalId);
    if (ticket.keyPrint() != Ticket.printOf(holder.key())) {
      throw new AuthException("the key of " + holder.name() + " has been replaced");
    }
    return ticket;
  }
}
