package io.lazuli.protocol.cephx;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.caps.Capabilities;
import io.lazuli.protocol.cephx.ticket.Grant;
import io.lazuli.protocol.cephx.ticket.Greeting;
import io.lazuli.protocol.cephx.ticket.RequestKind;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.testing.ManualClock;
import io.lazuli.protocol.testing.MemoryKeys;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.MethodSource;

class TicketAuthorityTest {
  private final MemoryKeys keys = new MemoryKeys();
  private final ManualClock clock = new ManualClock();
  private final Credentials admin = keys.add(Credentials.generateAdmin(EntityName.ADMIN));
  private final Config config = Config.empty(EntityName.mon("a"));
  private final TicketAuthority authority = new TicketAuthority(config, keys, clock);

  private MonitorLogin.Outcome logIn(Credentials who, long claimedId, Optional<Grant> shown) {
    MonitorLogin login =
        new MonitorLogin(
            List.of(AuthMethod.CEPHX), new Greeting(who.name(), claimedId), who::key, shown);
    ClientAuthenticator.Handshake client = login.begin(EntityType.MON, AuthMethod.CEPHX);
    ServerAuthenticator.Handshake server = authority.begin(AuthMethod.CEPHX);
    var challenge = (ServerAuthenticator.Challenge) server.next(client.request()).join();
    var accepted =
        (ServerAuthenticator.Accepted)
            server.next(client.answer(challenge.payload().array())).join();
    client.finish(accepted.identity().globalId(), accepted.payload().array());
    return login.outcome();
  }

  private static Optional<Grant> loginGrant(MonitorLogin.Outcome outcome) {
    return Optional.of(outcome.grants().get(0));
  }

  private Peer adminPeer() {
    return new Peer(
        EntityId.client(1), admin.name(), 1, EntityAddress.NONE, Capabilities.ALL, 0, true);
  }

  @Test
  void globalIdIsKeptOnlyByItsOwnerWithAValidTicket() {
    Credentials other = keys.add(Credentials.generateAdmin(EntityName.client("other")));
    MonitorLogin.Outcome first = logIn(admin, 0, Optional.empty());
    MonitorLogin.Outcome second = logIn(admin, 0, Optional.empty());
    long id = first.globalId();

    assertThat(logIn(admin, id, loginGrant(first)).globalId())
        .isEqualTo(id)
        .isNotEqualTo(second.globalId());
    assertThatThrownBy(() -> logIn(admin, id, Optional.empty())).hasMessage("no ticket was shown");
    assertThatThrownBy(() -> logIn(admin, id, loginGrant(second)))
        .hasMessageContaining("not its own");
    assertThatThrownBy(() -> logIn(other, id, loginGrant(first)))
        .hasMessageContaining("not its own");
    assertThatThrownBy(() -> logIn(admin, id, Optional.of(first.grants().get(1))))
        .hasMessageContaining("not issued by this cluster for this service");
    clock.advance(Duration.ofDays(3));
    assertThatThrownBy(() -> logIn(admin, id, loginGrant(first))).hasMessageContaining("expired");
  }

  @Test
  void clientsNeverGetTheKeysThatOpenTickets() {
    TicketRequest request =
        new TicketRequest(
            0,
            AuthMethod.CEPHX.code(),
            ByteString.wrap(RequestKind.ROTATING_KEYS.request(out -> {})));
    TicketReply reply = authority.answer(adminPeer(), request);
    assertThat(reply.result()).isEqualTo(Errno.EACCES.result());
    assertThat(reply.payload()).isEqualTo(ByteString.EMPTY);
  }

  @Test
  void serviceKeysChangeEveryPeriodAndOldOnesAreDropped() {
    KeySchedule schedule = new KeySchedule(config, keys, clock);
    Collection<CryptoKey> before = schedule.rotatingKeys(EntityType.OSD).byId().values();
    assertThat(before)
        .doesNotHaveDuplicates()
        .doesNotContainAnyElementsOf(schedule.rotatingKeys(EntityType.MGR).byId().values());
    clock.advance(Duration.ofHours(4));
    assertThat(schedule.rotatingKeys(EntityType.OSD).byId().values())
        .doesNotContainAnyElementsOf(before);
  }

  static Stream<byte[]> requests() {
    Grant foreign =
        new KeySchedule(Config.empty(EntityName.ADMIN), new MemoryKeys(), InstantSource.system())
            .issue(Credentials.generateAdmin(EntityName.ADMIN), 1, EntityType.MGR);
    return Stream.of(
        MonitorLogin.request(CryptoKey.generate(), 1, Optional.of(foreign)),
        MonitorLogin.serviceTicketsRequest(1, foreign),
        new TicketShowing(1, foreign).request());
  }

  @MethodSource("requests")
  @FuzzTest(maxDuration = "30s")
  void nothingMadeWithoutTheKeyIsAccepted(byte[] input) {
    byte[] payload = input == null ? new byte[0] : input;
    ServerAuthenticator.Handshake login = authority.begin(AuthMethod.CEPHX);
    assertThat(login.next(new Greeting(admin.name(), 0).encode(EntityType.MON))).isCompleted();
    for (ServerAuthenticator.Handshake server :
        List.of(login, authority.serviceAuthenticator(EntityType.MGR).begin(AuthMethod.CEPHX))) {
      assertThatThrownBy(() -> server.next(payload).join())
          .isInstanceOfAny(AuthException.class, DecodeException.class);
    }
    assertThat(
            authority
                .answer(
                    adminPeer(),
                    new TicketRequest(0, AuthMethod.CEPHX.code(), ByteString.wrap(payload)))
                .result())
        .isNegative();
  }
}
