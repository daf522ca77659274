package io.lazuli.protocol.cephx;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.cephx.ticket.Grant;
import io.lazuli.protocol.cephx.ticket.Greeting;
import io.lazuli.protocol.cephx.ticket.RequestKind;
import io.lazuli.protocol.cephx.ticket.RotatingKeys;
import io.lazuli.protocol.cephx.ticket.Seal;
import io.lazuli.protocol.cephx.ticket.Ticket;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ConfigException;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityType;
import java.time.Instant;
import java.time.InstantSource;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a client or OSD holds: its key, global id and tickets, and an OSD's rotating keys. It says
 * what to ask the monitors for and does no I/O but reading the keyring. Thread-safe.
 */
public final class Wallet implements ClientAuthenticator {
  private final Config config;
  private final InstantSource clock;
  private final boolean isOsd;
  private final List<AuthMethod> allowedMethods;
  private final Map<EntityType, HeldTicket> tickets = new EnumMap<>(EntityType.class);

  private @Nullable CryptoKey key;
  private String whyNoKey = "";
  private MonitorLogin.@Nullable Outcome login;
  private Map<Long, CryptoKey> rotatingKeys = Map.of();
  private Instant rotatingKeysDue = Instant.MIN;

  /** Reads the key now. A missing one is an error only if a monitor asks for it. */
  public Wallet(Config config, boolean isOsd, InstantSource clock) {
    this.config = config;
    this.clock = clock;
    this.isOsd = isOsd;
    this.allowedMethods =
        config.get(
            isOsd ? ProtocolSettings.AUTH_CLUSTER_REQUIRED : ProtocolSettings.AUTH_CLIENT_REQUIRED);
    try {
      key = allowedMethods.contains(AuthMethod.CEPHX) ? config.key() : null;
    } catch (ConfigException e) {
      whyNoKey = String.valueOf(e.getMessage());
    }
  }

  /**
   * What to dial one monitor with. It asks for the same global id as before. Only an OSD takes a
   * new one after its ticket has expired: a client's resent requests would be applied twice.
   */
  public synchronized MonitorLogin newLogin() {
    Optional<HeldTicket> held = Optional.ofNullable(tickets.get(EntityType.AUTH));
    boolean startsAfresh =
        login == null || (isOsd && held.isPresent() && held.get().hasExpired(clock.instant()));
    if (startsAfresh) {
      return new MonitorLogin(
          allowedMethods, new Greeting(config.name(), 0), this::key, Optional.empty());
    }
    return new MonitorLogin(
        methods(), new Greeting(config.name(), globalId()), this::key, held.map(HeldTicket::grant));
  }

  /** Takes the id and tickets of a login whose connection has opened. */
  public synchronized void adopt(MonitorLogin finished) {
    login = finished.outcome();
    hold(login.grants());
  }

  /** Zero before the first login. */
  public synchronized long globalId() {
    return login == null ? 0 : login.globalId();
  }

  /** Whether all is at hand that is needed to dial OSDs and, for an OSD, to be dialled. */
  public synchronized boolean isReady() {
    return login != null
        && (login.method() == AuthMethod.NONE
            || (tickets.containsKey(EntityType.OSD) && (!isOsd || !rotatingKeys.isEmpty())));
  }

  /** What to ask of the monitor of the adopted login now, if anything. */
  public synchronized Optional<TicketRequest> dueRequest() {
    HeldTicket loginTicket = tickets.get(EntityType.AUTH);
    if (login == null || loginTicket == null) {
      return Optional.empty();
    }
    Instant now = clock.instant();
    HeldTicket osdTicket = tickets.get(EntityType.OSD);
    if (loginTicket.isDue(now)) {
      return request(
          MonitorLogin.request(key(), login.serverChallenge(), Optional.of(loginTicket.grant())));
    }
    if (isOsd && !now.isBefore(rotatingKeysDue)) {
      return request(RequestKind.ROTATING_KEYS.request(out -> {}));
    }
    if (osdTicket == null || osdTicket.isDue(now)) {
      return request(MonitorLogin.serviceTicketsRequest(login.globalId(), loginTicket.grant()));
    }
    return Optional.empty();
  }

  /**
   * Takes the answer to a {@link #dueRequest}.
   *
   * @throws AuthException if it is a refusal, or not genuine
   */
  public synchronized void accept(TicketReply reply) {
    HeldTicket loginTicket = tickets.get(EntityType.AUTH);
    if (reply.result() != 0 || loginTicket == null) {
      throw new AuthException("the monitor refused to renew the tickets of " + config.name());
    }
    Decoder in = Decoder.of(reply.payload().array(), "ticket reply");
    switch (RequestKind.decodeReply(in)) {
      case LOGIN ->
          hold(List.of(MonitorLogin.readLoginGrant(in, key(), Optional.of(loginTicket.grant()))));
      case SERVICE_TICKETS ->
          hold(Grant.decodeAll(in, loginTicket.grant().sessionKey(), Optional.empty()));
      case ROTATING_KEYS -> {
        RotatingKeys received = RotatingKeys.decode(Seal.ROTATING_KEYS.open(key(), in.bytes()));
        rotatingKeys = received.byId();
        rotatingKeysDue = clock.instant().plus(received.refreshAfter());
      }
    }
  }

  /** What an OSD binds with. */
  public ServerAuthenticator serviceAuthenticator() {
    return new TicketChecker(
        EntityType.OSD,
        config,
        ticket -> Ticket.open(ticket, rotatingKey(ticket.keyId()), clock.instant()));
  }

  /** Services are dialled by the method of the login, so nobody can talk us out of cephx. */
  @Override
  public synchronized List<AuthMethod> methods() {
    return login == null ? allowedMethods : List.of(login.method());
  }

  @Override
  public synchronized ClientAuthenticator.Handshake begin(EntityType peerType, AuthMethod method) {
    if (login != null && method == AuthMethod.NONE) {
      return new PlainGreeting(
          new Greeting(config.name(), globalId()), peerType, confirmedId -> {});
    }
    HeldTicket held = tickets.get(peerType);
    if (held == null) {
      throw new AuthException(Errno.EAGAIN, "no monitor has issued a ticket yet");
    }
    return new TicketShowing(globalId(), held.grant());
  }

  private synchronized CryptoKey rotatingKey(long id) {
    CryptoKey found = rotatingKeys.get(id);
    if (found != null) {
      return found;
    }
    if (rotatingKeys.keySet().stream().anyMatch(known -> known > id)) {
      throw new AuthException("the ticket's key has been retired");
    }
    rotatingKeysDue = Instant.MIN;
    throw new AuthException(Errno.EAGAIN, "the ticket's key has not been fetched yet");
  }

  private synchronized CryptoKey key() {
    if (key == null) {
      throw new AuthException(whyNoKey);
    }
    return key;
  }

  private void hold(List<Grant> grants) {
    grants.forEach(grant -> tickets.put(grant.service(), new HeldTicket(grant, clock.instant())));
  }

  private static Optional<TicketRequest> request(byte[] payload) {
    return Optional.of(new TicketRequest(0, AuthMethod.CEPHX.code(), ByteString.wrap(payload)));
  }
}
