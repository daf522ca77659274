package io.lazuli.tests.wire;

import static io.lazuli.protocol.testing.Eventually.result;
import static io.lazuli.protocol.testing.Eventually.take;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.cephx.TicketReply;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.monclient.HuntingMonitorClient;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.lazuli.protocol.testing.Inbox;
import io.lazuli.protocol.testing.ManualClock;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.TestCluster;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Our messenger, cephx and monitor client against real Ceph. */
class RealCephMonitorTest {
  @ParameterizedTest
  @ValueSource(strings = {"crc", "secure"})
  void everyRequestIsUnderstood(String mode) throws Exception {
    Config config =
        Config.read(TestCluster.sharedCeph().conf(), EntityName.ADMIN)
            .with("ms_client_mode", mode)
            .with("ms_mon_client_mode", mode);
    ManualClock clock = new ManualClock();
    BlockingQueue<OsdMapMessage> maps = new LinkedBlockingQueue<>();
    BlockingQueue<TicketReply> renewals = new LinkedBlockingQueue<>();
    try (Messenger messenger = Msgr2Messenger.forClient(config);
        MonitorClient monitors = new HuntingMonitorClient(messenger, config, clock)) {
      monitors.on(OsdMapMessage.TYPE, maps::add);
      monitors.on(TicketReply.TYPE, renewals::add);
      result(monitors.start());
      monitors.subscribe(Subscribe.OSDMAP, 0, true);
      OsdMap map = take(maps).advance(null).get(0).map();

      assertThat(
              result(monitors.command("{\"prefix\":\"fsid\"}", ByteString.EMPTY)).output().text())
          .contains(map.fsid().toString());
      assertThat(
              result(monitors.tell("0", "{\"prefix\":\"version\"}", ByteString.EMPTY))
                  .output()
                  .text())
          .contains("release");
      assertThat(result(monitors.ping("0"))).contains("mon_status");
      assertThat(result(monitors.version(Subscribe.OSDMAP)).newest())
          .isGreaterThanOrEqualTo(map.epoch().value());
      assertThat(result(monitors.statfs(Optional.empty())).totalKib()).isPositive();
      String pool = "monitor-client";
      String create = "{\"prefix\":\"osd pool create\",\"pool\":\"" + pool + "\",\"pg_num\":1}";
      assertThat(result(monitors.command(create, ByteString.EMPTY)).result()).isZero();
      Await.until(
          "the pool's usage",
          () -> monitors.poolUsage(List.of(pool, "missing")).join().keySet().equals(Set.of(pool)));
      assertThat(result(monitors.poolOp(PoolOp.Kind.CREATE_SNAPSHOT, 9999, "snap", 0, -1)).result())
          .isEqualTo(Errno.ENOENT.result());
      result(monitors.log(LogEntry.Level.INFO, "hello in " + mode));

      clock.advance(Duration.ofDays(2));
      assertThat(List.of(take(renewals).result(), take(renewals).result())).containsOnly(0);
      Inbox inbox = new Inbox();
      messenger.connect(
          EntityType.OSD, map.osd(0).orElseThrow().address(), monitors.authenticator(), inbox);
      assertThat(take(inbox.opened).peer().id()).isEqualTo(EntityId.osd(0));
    }
  }
}
