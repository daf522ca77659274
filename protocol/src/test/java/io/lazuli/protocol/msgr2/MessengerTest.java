package io.lazuli.protocol.msgr2;

import static io.lazuli.protocol.testing.Eventually.take;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.frame.Frames;
import io.lazuli.protocol.frame.Tag;
import io.lazuli.protocol.handshake.Banner;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.messenger.Throttle;
import io.lazuli.protocol.testing.Eventually;
import io.lazuli.protocol.testing.Inbox;
import io.lazuli.protocol.testing.Parcel;
import io.lazuli.protocol.testing.Rig;
import io.lazuli.protocol.testing.Wiretap;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MessengerTest {
  private final Inbox atOsd = new Inbox();
  private final Inbox atClient = new Inbox();
  private Rig rig;
  private Rig.Node osd;
  private Rig.Node client;

  private void start(Dispatcher dispatcher, String... settings) throws Exception {
    rig = new Rig(settings);
    rig.addMonitor();
    osd = rig.startOsd(3, dispatcher);
    client = rig.startClient(rig.admin);
  }

  @AfterEach
  void stop() {
    rig.close();
  }

  private Connection dial() {
    return client.dial(osd.messenger().address(), atClient);
  }

  private Socket rawSocket() throws IOException {
    Socket socket = new Socket(osd.messenger().address().ip(), osd.messenger().address().port());
    socket.setSoTimeout((int) Eventually.PATIENCE.toMillis());
    return socket;
  }

  private void assertServes() throws Exception {
    dial().send(Parcel.of(99, new byte[] {7}));
    assertThat(take(atOsd.parcels).unpack()).containsExactly(7);
  }

  /** The server's banner may come first; a time-out of the read fails the test. */
  private static void assertHangsUp(Socket socket) throws IOException {
    try {
      assertThat(socket.getInputStream().readAllBytes()).hasSizeLessThan(200);
    } catch (SocketException reset) {
      assertThat(reset).hasMessageContaining("reset");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ms_client_mode = crc",
        "ms_client_mode = secure",
        "auth_service_required = none\nauth_cluster_required = none"
      })
  void messagesOfEverySizeArriveWholeAndInOrderBothWays(String settings) throws Exception {
    start(
        new Inbox() {
          @Override
          public void received(Connection connection, Message message) {
            connection.send(message);
          }
        },
        settings,
        "ms_receive_budget = 1M");
    Random random = new Random(1);
    List<byte[]> sent = new ArrayList<>();
    Connection connection = dial();
    for (int i = 0; i < 300; i++) {
      byte[] contents = new byte[i == 150 ? 5 << 20 : random.nextInt(1 << random.nextInt(19))];
      random.nextBytes(contents);
      sent.add(contents);
      connection.send(Parcel.of(i, contents));
    }
    for (int i = 0; i < sent.size(); i++) {
      Parcel echo = take(atClient.parcels);
      assertThat(echo.tid()).isEqualTo(i);
      assertThat(echo.label()).isEqualTo("parcel " + i);
      assertThat(Arrays.mismatch(echo.unpack(), sent.get(i))).isEqualTo(-1);
    }
  }

  @Test
  void payloadsArriveAlignedForTheDevice() throws Exception {
    start(atOsd);
    Connection connection = dial();
    for (int size : new int[] {4096, 12_289, 4 << 20}) {
      connection.send(Parcel.of(size, new byte[size]));
      Parcel parcel = take(atOsd.parcels);
      assertThat(parcel.contents().nioBuffer().alignmentOffset(0, 4096)).isZero();
      assertThat(parcel.unpack()).hasSize(size);
    }
  }

  @Test
  void peersAreKnownByWhatTheyProved() throws Exception {
    start(atOsd);
    dial();
    Peer asClient = take(atOsd.opened).peer();
    assertThat(asClient.id()).isEqualTo(EntityId.client(client.monitors().globalId()));
    assertThat(asClient.name()).isEqualTo(EntityName.ADMIN);
    assertThat(asClient.address()).isEqualTo(client.messenger().address());
    assertThat(asClient.lazuli()).isTrue();
    assertThat(take(atClient.opened).peer().id()).isEqualTo(EntityId.osd(3));

    rig.startOsd(8, new Inbox()).dial(osd.messenger().address(), new Inbox());
    assertThat(take(atOsd.opened).peer().id()).isEqualTo(EntityId.osd(8));
  }

  @Test
  void deadProcessIsReportedAsRefusedAndUnsentMessagesAreReleased() throws Exception {
    start(atOsd);
    EntityAddress address = osd.messenger().address();
    client.dial(EntityAddress.of(address.socket(), address.nonce() + 2), atClient);
    assertThat(take(atClient.closed))
        .isEqualTo(new CloseReason(CloseReason.Kind.REFUSED, "another process listens there now"));

    osd.messenger().close();
    Parcel parcel = Parcel.of(1, new byte[10]);
    dial().send(parcel);
    assertThat(take(atClient.closed).kind()).isEqualTo(CloseReason.Kind.REFUSED);
    assertThat(parcel.contents().refCnt()).isZero();

    try (Messenger daemon = Msgr2Messenger.forDaemon(rig.config(rig.admin), EntityId.osd(4))) {
      daemon.connect(EntityType.OSD, address, client.monitors().authenticator(), atClient);
      assertThat(take(atClient.closed).kind())
          .as("on the native transport")
          .isEqualTo(CloseReason.Kind.REFUSED);
    }
    assertThat(atOsd.opened).isEmpty();
  }

  @Test
  void thousandConnectionsAreServedAtOnce() throws Exception {
    start(atOsd, "ms_connection_ready_timeout = 10m");
    for (int i = 0; i < 1000; i++) {
      dial().send(Parcel.of(i, new byte[4096]));
    }
    for (int i = 0; i < 1000; i++) {
      assertThat(take(atOsd.parcels).unpack()).hasSize(4096);
    }
    assertThat(atOsd.opened).hasSize(1000).allMatch(Connection::isOpen);
  }

  @Test
  void busyPortIsNamed() throws Exception {
    start(atOsd);
    try (Messenger second = Msgr2Messenger.forDaemon(rig.config(rig.admin), EntityId.osd(4))) {
      EntityAddress busy = osd.messenger().address();
      assertThatThrownBy(
              () -> second.bind(busy.socket(), osd.monitors().serviceAuthenticator(), atOsd))
          .hasMessage("cannot listen on " + busy.socketText() + ": Address already in use");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"crc", "secure"})
  void damagedFrameClosesItsConnectionAlone(String mode) throws Exception {
    start(atOsd, "ms_client_mode = " + mode);
    try (Wiretap tap = new Wiretap(osd.messenger().address())) {
      Connection damaged = client.dial(tap.address(), atClient);
      take(atClient.opened);
      tap.damageNext();
      damaged.send(Parcel.of(1, new byte[100]));
      assertThat(take(atOsd.closed).kind()).isEqualTo(CloseReason.Kind.PROTOCOL_ERROR);
    }
    assertThat(atOsd.parcels).isEmpty();
    assertServes();
  }

  @Test
  void oversizedMessageClosesItsConnectionAlone() throws Exception {
    start(atOsd, "ms_max_message_size = 1M");
    dial().send(Parcel.of(1, new byte[1 << 20]));
    assertThat(take(atOsd.closed).detail()).contains("exceed the limit of 1048576");
    assertServes();
  }

  @Test
  void strangersGetLittleMemoryAndLittleTime() throws Exception {
    start(atOsd, "[osd]", "ms_connection_ready_timeout = 2");
    try (Socket silent = rawSocket();
        Socket web = rawSocket();
        Socket greedy = rawSocket()) {
      web.getOutputStream().write("GET / HTTP/1.1\r\n\r\n".getBytes(UTF_8));
      greedy.getOutputStream().write(Banner.ours());
      greedy
          .getOutputStream()
          .write(Frames.crc(Tag.HELLO, new byte[20_000], new byte[0], new byte[0]), 0, 32);
      assertHangsUp(web);
      assertHangsUp(greedy);
      assertHangsUp(silent);
    }
    assertThat(atOsd.opened).isEmpty();
  }

  @Test
  void idleStrangersGiveWayToARealClient() throws Exception {
    start(atOsd, "ms_max_handshakes = 1", "ms_connection_ready_timeout = 10m");
    try (Socket idle = rawSocket()) {
      assertThat(idle.getInputStream().read()).isEqualTo('c');
      assertServes();
      assertHangsUp(idle);
    }
  }

  @Test
  void unfinishedMessageLosesItsShareOfTheBudget() throws Exception {
    start(atOsd, "ms_receive_budget = 1M", "ms_stall_timeout = 1");
    try (Wiretap tap = new Wiretap(osd.messenger().address())) {
      Connection stuck = client.dial(tap.address(), atClient);
      take(atClient.opened);
      tap.swallowAfter(1000);
      stuck.send(Parcel.of(1, new byte[1 << 20]));
      Eventually.holds("the message has begun", () -> tap.sentByClient().length > 100_000);
      dial().send(Parcel.of(2, new byte[1 << 20]));
      assertThat(take(atOsd.closed).detail()).isEqualTo("left a message unfinished for 1s");
      assertThat(take(atOsd.parcels).unpack()).hasSize(1 << 20);
    }
  }

  /** Charges each message to a throttle, and notes the most that it ever held. */
  private Inbox charging(Throttle throttle, long cost, AtomicLong mostHeld) {
    return new Inbox() {
      @Override
      public void received(Connection connection, Message message) {
        throttle.acquire(connection, cost);
        mostHeld.accumulateAndGet(throttle.held(), Math::max);
        atOsd.received(connection, message);
      }
    };
  }

  @Test
  void manyConnectionsCannotEachOvershootAThrottle() throws Exception {
    Throttle throttle = new Throttle(4);
    AtomicLong mostHeld = new AtomicLong();
    start(charging(throttle, 4, mostHeld), "ms_receive_budget = 1M");
    for (int i = 0; i < 8; i++) {
      dial().send(Parcel.of(i, new byte[1 << 20]));
    }
    for (int i = 0; i < 8; i++) {
      take(atClient.opened);
    }
    for (int i = 0; i < 8; i++) {
      assertThat(take(atOsd.parcels).unpack()).hasSize(1 << 20);
      throttle.release(4);
    }
    assertThat(mostHeld).hasValue(4);
  }

  @Test
  void throttleHoldsMessagesBackAndLosesNone() throws Exception {
    Throttle throttle = new Throttle(4);
    AtomicLong mostHeld = new AtomicLong();
    start(charging(throttle, 1, mostHeld));
    Connection connection = dial();
    for (int i = 0; i < 2000; i++) {
      connection.send(Parcel.of(i, new byte[i]));
    }
    Eventually.holds("the throttle is full", () -> throttle.held() == 4);
    for (int i = 0; i < 2000; i++) {
      assertThat(take(atOsd.parcels).unpack()).hasSize(i);
      throttle.release(1);
    }
    assertThat(mostHeld).hasValue(4);
  }

  @Test
  void senderLearnsWhenASlowPeerHasCaughtUp() throws Exception {
    start(atOsd);
    Connection connection = dial();
    Connection accepted = take(atOsd.opened);
    accepted.pauseReading();
    for (int i = 0; i < 24; i++) {
      connection.send(Parcel.of(i, new byte[1 << 20]));
    }
    Eventually.holds("the backlog is felt", () -> !connection.isWritable());
    Eventually.holds("it is measured", () -> connection.unsentBytes() > 4 << 20);
    accepted.resumeReading();
    for (int i = 0; i < 24; i++) {
      assertThat(take(atOsd.parcels).unpack()).hasSize(1 << 20);
    }
    assertThat(take(atClient.writable)).isSameAs(connection);
    Eventually.holds("it is writable", connection::isWritable);
    Eventually.holds("nothing waits", () -> connection.unsentBytes() == 0);
  }

  @Test
  void clientThatNeverReadsIsNoLongerReadAndThenDropped() throws Exception {
    AtomicInteger answered = new AtomicInteger();
    start(
        new Inbox() {
          @Override
          public void received(Connection connection, Message message) {
            if (message.tid() == 99) {
              atOsd.received(connection, message);
              return;
            }
            message.release();
            answered.incrementAndGet();
            connection.send(Parcel.of(0, new byte[1 << 20]));
          }

          @Override
          public void closed(Connection connection, CloseReason reason) {
            atOsd.closed(connection, reason);
          }
        },
        "ms_stall_timeout = 1");
    Connection deaf = dial();
    deaf.pauseReading();
    for (int i = 0; i < 5000; i++) {
      deaf.send(Parcel.of(0, new byte[0]));
    }
    assertServes();
    assertThat(take(atOsd.closed).detail()).isEqualTo("read nothing for 1s");
    assertThat(answered.get()).isLessThan(64);
  }
}
