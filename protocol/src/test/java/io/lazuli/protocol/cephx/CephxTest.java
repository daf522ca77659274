package io.lazuli.protocol.cephx;

import static io.lazuli.protocol.testing.Eventually.result;
import static io.lazuli.protocol.testing.Eventually.take;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.auth.KeyType;
import io.lazuli.protocol.caps.OsdCaps;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.handshake.Banner;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.lazuli.protocol.testing.Eventually;
import io.lazuli.protocol.testing.FakeMonitor;
import io.lazuli.protocol.testing.Inbox;
import io.lazuli.protocol.testing.ManualClock;
import io.lazuli.protocol.testing.Parcel;
import io.lazuli.protocol.testing.Rig;
import io.lazuli.protocol.testing.Wiretap;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CephxTest {
  private final Rig rig = new Rig();
  private final Inbox atOsd = new Inbox();
  private final Inbox atClient = new Inbox();
  private FakeMonitor monitor;

  @BeforeEach
  void start() throws IOException {
    monitor = rig.addMonitor();
  }

  @AfterEach
  void stop() {
    rig.close();
  }

  private void assertRefused(Config config, String cause) {
    assertThatThrownBy(() -> result(rig.client(config, rig.clock).monitors().start()))
        .cause()
        .isInstanceOfSatisfying(
            ErrnoException.class, e -> assertThat(e.errno()).isEqualTo(Errno.EACCES))
        .hasMessageContaining(cause);
  }

  /** Whether the OSD lets a new connection in; if not, the reason is in the inbox. */
  private static boolean gets(Rig.Node client, Rig.Node osd, Inbox inbox)
      throws InterruptedException {
    client.dial(osd.messenger().address(), inbox);
    Eventually.holds(
        "the handshake ends", () -> !inbox.opened.isEmpty() || !inbox.closed.isEmpty());
    return inbox.opened.poll() != null;
  }

  private static void awaitAdmission(Rig.Node client, Rig.Node osd) throws InterruptedException {
    long deadline = System.nanoTime() + Eventually.PATIENCE.toNanos();
    while (!gets(client, osd, new Inbox())) {
      assertThat(System.nanoTime() - deadline).isNegative();
      Thread.sleep(100);
    }
  }

  @Test
  void wrongKeyUnknownNameAndNoKeyAreRefused() {
    assertRefused(
        rig.config(Credentials.generateAdmin(EntityName.ADMIN)),
        "does not accept this name and key");
    assertRefused(
        rig.config(Credentials.generateAdmin(EntityName.client("nobody"))),
        "does not accept this name and key");
    assertRefused(
        rig.config(rig.admin).with("key", "").with("keyring", "/no/such/keyring"),
        "no keyring for client.admin at /no/such/keyring");
    assertRefused(
        rig.config(rig.admin).with("auth_client_required", "none"),
        "only the authentication [cephx]");
  }

  @Test
  void anAes256kKeyReachesAnOsdAndAWrongOneIsRefused() throws Exception {
    EntityName name = EntityName.client("new");
    Map<String, String> caps = Map.of("mon", "allow r", "osd", "allow r");
    Credentials holder =
        rig.keys.add(new Credentials(name, CryptoKey.generate(KeyType.AES256K), caps));

    awaitAdmission(rig.startClient(holder), rig.startOsd(0, atOsd));
    assertRefused(
        rig.config(new Credentials(name, CryptoKey.generate(KeyType.AES256K), caps)),
        "does not accept this name and key");
  }

  @Test
  void keyWithoutMonitorCapabilityIsRefused() {
    assertRefused(
        rig.config(
            rig.keys.add(
                new Credentials(
                    EntityName.client("x"), CryptoKey.generate(), Map.of("osd", "allow *")))),
        "client.x");
  }

  @Test
  void clientCannotPassForAnOsd() throws Exception {
    Rig.Node osd = rig.startOsd(0, atOsd);
    Rig.Node client = rig.startClient(rig.admin);
    try (Messenger impostor = Msgr2Messenger.forDaemon(rig.config(rig.admin), EntityId.osd(5))) {
      impostor.connect(
          EntityType.OSD, osd.messenger().address(), client.monitors().authenticator(), atClient);
      assertThat(take(atClient.closed).kind()).isEqualTo(CloseReason.Kind.DENIED);
    }
    assertThat(atOsd.opened).isEmpty();
  }

  @Test
  void capabilitiesTravelInTheTicket() throws Exception {
    Rig.Node osd = rig.startOsd(0, atOsd);
    Credentials reader =
        new Credentials(
            EntityName.client("reader"),
            CryptoKey.generate(),
            Map.of("mon", "allow r", "osd", "allow r pool=data, allow w network 10.0.0.0/8"));
    rig.startClient(rig.keys.add(reader)).dial(osd.messenger().address(), atClient);
    OsdCaps caps = take(atOsd.opened).peer().caps().osd();
    OsdCaps.Target target =
        new OsdCaps.Target("data", Map.of(), ByteString.EMPTY, ByteString.of("a"));
    assertThat(caps.allows(target, true, false, List.of())).isTrue();
    assertThat(caps.allows(target, false, true, List.of())).isFalse();
  }

  @Test
  void expiredTicketIsRefused() throws Exception {
    Rig.Node osd = rig.startOsd(0, atOsd);
    Rig.Node neverRenews = rig.client(rig.config(rig.admin), new ManualClock());
    result(neverRenews.monitors().start());
    rig.clock.advance(Duration.ofMinutes(59));
    assertThat(gets(neverRenews, osd, atClient)).isTrue();
    rig.clock.advance(Duration.ofMinutes(1));
    assertThat(gets(neverRenews, osd, atClient)).isFalse();
    assertThat(take(atClient.closed).kind()).isEqualTo(CloseReason.Kind.DENIED);
  }

  @Test
  void ticketsAndRotatingKeysAreRenewedBeyondEveryLifetime() throws Exception {
    Rig.Node osd = rig.startOsd(0, atOsd);
    Rig.Node client = rig.startClient(rig.admin);
    long globalId = client.monitors().globalId();
    for (int round = 0; round < 2; round++) {
      rig.clock.advance(Duration.ofDays(2));
      awaitAdmission(client, osd);
      assertThat(take(atOsd.opened).peer().globalId()).isEqualTo(globalId);
    }
  }

  @Test
  void replacedKeyGetsNoMoreTickets() throws Exception {
    Rig.Node client = rig.startClient(rig.admin);
    rig.keys.add(Credentials.generateAdmin(EntityName.ADMIN));
    rig.clock.advance(Duration.ofMinutes(31));
    Eventually.holds("the session ends", () -> !client.monitors().hasSession());
    assertThatThrownBy(() -> result(client.monitors().command("{}", ByteString.EMPTY)))
        .cause()
        .isInstanceOf(AuthException.class);
  }

  @Test
  void replayedHandshakeIsRefusedByOsdAndMonitor() throws Exception {
    Rig.Node osd = rig.startOsd(0, atOsd);
    try (Wiretap tap = new Wiretap(osd.messenger().address())) {
      rig.startClient(rig.admin).dial(tap.address(), atClient).send(Parcel.of(1, new byte[1]));
      take(atOsd.parcels).release();
      atOsd.opened.clear();
      assertThat(replay(tap.sentByClient(), osd.messenger().address())).containsExactly(1, 4, 3);
      assertThat(atOsd.opened).isEmpty();
    }
    try (Wiretap tap = new Wiretap(monitor.address())) {
      result(
          rig.client(rig.config(rig.admin).with("mon_host", tap.address().toString()), rig.clock)
              .monitors()
              .start());
      assertThat(replay(tap.sentByClient(), monitor.address())).containsExactly(1, 4, 3);
    }
  }

  /** Repeats hello, request and answer, each in its turn, and gives the tags of the replies. */
  private static List<Integer> replay(byte[] recorded, EntityAddress server) throws IOException {
    try (Socket socket = new Socket(server.ip(), server.port())) {
      socket.setSoTimeout((int) Eventually.PATIENCE.toMillis());
      InputStream recording = new ByteArrayInputStream(recorded);
      int bannerBytes = Banner.ours().length;
      socket.getOutputStream().write(recording.readNBytes(bannerBytes));
      socket.getInputStream().skipNBytes(bannerBytes);
      List<Integer> tags = new ArrayList<>();
      for (int i = 0; i < 3; i++) {
        socket.getOutputStream().write(readFrame(recording));
        tags.add((int) readFrame(socket.getInputStream())[0]);
      }
      return tags;
    }
  }

  private static byte[] readFrame(InputStream in) throws IOException {
    byte[] preamble = in.readNBytes(32);
    byte[] body = in.readNBytes(Unpooled.wrappedBuffer(preamble).getIntLE(2) + Integer.BYTES);
    return Encoder.toBytes(out -> out.raw(preamble).raw(body));
  }

  @Test
  void secureModeHidesThePayload() throws Exception {
    Rig.Node osd = rig.startOsd(0, atOsd);
    for (String mode : List.of("crc", "secure")) {
      Rig.Node client = rig.client(rig.config(rig.admin).with("ms_client_mode", mode), rig.clock);
      result(client.monitors().start());
      try (Wiretap tap = new Wiretap(osd.messenger().address())) {
        client.dial(tap.address(), atClient).send(Parcel.of(1, "the crown jewels".getBytes(UTF_8)));
        take(atOsd.parcels).release();
        assertThat(new String(tap.sentByClient(), US_ASCII).contains("crown"))
            .isEqualTo(mode.equals("crc"));
      }
    }
  }
}
