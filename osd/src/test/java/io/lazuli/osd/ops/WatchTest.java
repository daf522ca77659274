package io.lazuli.osd.ops;

import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.ENOTCONN;
import static io.lazuli.protocol.encoding.Errno.ETIMEDOUT;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.osd.watch.Watches;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.WatchEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WatchTest {
  private static final long COOKIE = 77;

  private final ObjectRig rig = new ObjectRig();
  private final ObjectRig.Client watcher = new ObjectRig.Client(2);

  @BeforeEach
  void watchAnObject() {
    rig.run("o", OsdOp.of(OpCode.CREATE));
    assertThat(watch(watcher, OpFlags.Watch.WATCH)).isZero();
  }

  @Test
  void notifierHearsWhoAnsweredWhatAndWhoWasLate() {
    watch(new ObjectRig.Client(3), OpFlags.Watch.WATCH);
    long id = startNotify();
    assertThat(watcher.events)
        .containsExactly(WatchEvent.notification(COOKIE, id, ByteString.of("news"), 1));
    acknowledge(watcher, id);
    rig.pass(Duration.ofSeconds(4));
    assertThat(rig.client.events).isEmpty();
    rig.pass(Duration.ofMillis(1300));
    byte[] report =
        Encoder.toBytes(
            out -> out.u32(1).u64(2).u64(COOKIE).string("seen").u32(1).u64(3).u64(COOKIE));
    assertThat(rig.client.events)
        .containsExactly(
            WatchEvent.completion(5, id, ETIMEDOUT.result(), 1, ByteString.wrap(report)));
  }

  @Test
  void watchLivesWhileItIsPingedAndEndsWhenItIsNot() {
    for (int i = 0; i < 5; i++) {
      rig.pass(Duration.ofSeconds(20));
      assertThat(watch(watcher, OpFlags.Watch.PING)).isZero();
    }
    long version = rig.state("o").userVersion();
    rig.pass(Duration.ofSeconds(31));
    assertThat(watcher.events).containsExactly(WatchEvent.disconnection(COOKIE));
    assertThat(watch(watcher, OpFlags.Watch.RECONNECT)).isEqualTo(ENOTCONN.result());
    assertThat(rig.state("o").userVersion()).isEqualTo(version);
  }

  @Test
  void watchSurvivesFailoverAndGetsWhatWasSentBeforeItReconnected() {
    rig.failOver();
    assertThat(watch(watcher, OpFlags.Watch.PING)).isEqualTo(ETIMEDOUT.result());
    long id = startNotify();
    ObjectRig.Client reconnected = new ObjectRig.Client(2);
    assertThat(watch(reconnected, OpFlags.Watch.RECONNECT)).isZero();
    assertThat(reconnected.events).extracting(WatchEvent::notifyId).containsExactly(id);
    acknowledge(reconnected, id);
    assertThat(rig.client.events).extracting(WatchEvent::result).containsExactly(0);
  }

  @Test
  void newPrimaryDropsAWatcherThatNeverComesBack() {
    rig.failOver();
    rig.run("o", OsdOp.of(OpCode.STAT));
    rig.pass(Duration.ofSeconds(31));
    assertThat(rig.state("o").watchers()).isEmpty();
  }

  @Test
  void fencingAWatcherEndsItsWatchAndTheWaitForIt() {
    startNotify();
    rig.editMap(editor -> editor.blocklist(watcher.address(), Instant.MAX));
    assertThat(rig.state("o").watchers()).isEmpty();
    assertThat(rig.client.events).extracting(WatchEvent::result).containsExactly(0);
  }

  @Test
  void onlyAWatchThatTheClientDidNotEndItselfIsReportedLost() {
    ObjectRig.Client other = new ObjectRig.Client(3);
    watch(other, OpFlags.Watch.WATCH);
    watch(watcher, OpFlags.Watch.UNWATCH);
    rig.run("o", OsdOp.of(OpCode.DELETE));
    assertThat(watcher.events).isEmpty();
    assertThat(other.events).containsExactly(WatchEvent.disconnection(COOKIE));
  }

  @Test
  void unansweredNotificationsHoldBoundedMemory() {
    OsdOp large =
        Ops.step(
            OpCode.NOTIFY,
            OpArguments.notify(5),
            out -> out.u32(1).u32(5).bytes(new byte[Watches.MAX_PAYLOAD_BYTES]));
    assertThat(IntStream.range(0, 10).map(i -> rig.run("o", large).result()))
        .containsOnly(0, EBUSY.result())
        .endsWith(EBUSY.result());
    rig.pass(Duration.ofSeconds(6));
    assertThat(rig.run("o", large).result()).isZero();
  }

  private int watch(ObjectRig.Client client, int kind) {
    return rig.run(client, "o", OsdOp.of(OpCode.WATCH, OpArguments.watch(COOKIE, kind, 0, 0)))
        .result();
  }

  private long startNotify() {
    return rig.run(
            "o",
            Ops.step(OpCode.NOTIFY, OpArguments.notify(5), out -> out.u32(1).u32(5).string("news")))
        .output()
        .u64();
  }

  private void acknowledge(ObjectRig.Client client, long id) {
    rig.run(
        client, "o", Ops.step(OpCode.NOTIFY_ACK, out -> out.u64(id).u64(COOKIE).string("seen")));
  }
}
