package io.lazuli.osd.daemon;

import static io.lazuli.osd.daemon.LocalCluster.POOL;
import static io.lazuli.osd.daemon.RawClient.readAll;
import static io.lazuli.osd.daemon.RawClient.writeFull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.mon.CentralConfig;
import io.lazuli.protocol.report.MarkMeDown;
import io.lazuli.protocol.report.OsdFailure;
import io.lazuli.protocol.testing.Eventually;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** How an OSD notices trouble, its own or a peer's. */
class FailuresTest {
  @Test
  void osdWhoseDeviceFailsAsksToBeMarkedOutAndEnds() throws Exception {
    try (LocalCluster cluster = new LocalCluster(1)) {
      cluster.stores.get(0).failDevice();

      assertThat(Eventually.take(cluster.monitor.departures).deviceFailed()).isTrue();
      assertThatThrownBy(() -> Eventually.result(cluster.osds.get(0).ended()))
          .hasMessageContaining("StoreException");
    }
  }

  @Test
  void osdWhoseDeviceHangsReportsTheSlowRequestAndThenLeaves() throws Exception {
    try (LocalCluster cluster = new LocalCluster(1, "osd_op_complaint_time = 100ms")) {
      RawClient client = cluster.client();
      cluster.stores.get(0).onSubmit(() -> {});
      CompletableFuture<?> write = client.send("stuck", 0, writeFull("x"));

      Eventually.holds("it is slow", () -> cluster.monitor.reports.get(0).stats().slowOps() == 1);
      assertThat(client.tell(0, "{'prefix':'dump_blocked_ops'}").output().text())
          .contains("stuck", "waiting for all copies to commit");
      cluster.monitor.tell(0, new CentralConfig(Map.of("osd_device_timeout", "2s")));
      MarkMeDown departure = Eventually.take(cluster.monitor.departures);
      assertThat(departure.deviceFailed()).isTrue();
      assertThat(departure.reason()).contains("memory0 has not completed a write in 2 s");
      assertThat(write).isNotDone();
    }
  }

  @Test
  void inactivePgsHoldLittleMemoryAndTheRestOfTheirRequestsIsResentLater() throws Exception {
    try (LocalCluster cluster = new LocalCluster(1)) {
      cluster.monitor.change(edit -> edit.updatePool(POOL, pool -> pool.size(2).minSize(2)));
      RawClient client = cluster.client();
      var first = client.send("waits", 0, writeFull("first"));
      String large = "x".repeat(4 << 20);
      for (int i = 0; i < 20; i++) {
        var unused = client.send("large" + i, 0, writeFull(large));
      }
      // 80 MiB is more than all clients may hold, yet the OSD has read on.
      assertThat(client.tell(0, "{'prefix':'ops'}").output().text())
          .contains("waits", "waiting for its PG to become active")
          .doesNotContain("large19");
      assertThat(first).isNotDone();

      cluster.monitor.change(edit -> edit.updatePool(POOL, pool -> pool.minSize(1)));

      Eventually.take(client.closed);
      assertThat(client.run("waits", readAll()).data()).isEqualTo("first");
      assertThat(client.run("large19", writeFull(large)).result()).isZero();
    }
  }

  @Test
  void peerThatVanishesIsReportedWithoutWaitingForTheGrace() throws Exception {
    try (LocalCluster cluster = new LocalCluster(2, "osd_heartbeat_grace = 10min")) {
      var vanished = cluster.monitor.map.osd(1).orElseThrow();
      cluster.osds.get(1).close();
      cluster.monitor.change(edit -> edit.markUp(1, vanished.address()));

      OsdFailure report = Eventually.take(cluster.monitor.failures);
      assertThat(report.target()).isEqualTo(1);
      assertThat(report.kind()).isEqualTo(OsdFailure.Kind.REFUSED);
    }
  }

  @Test
  void osdThatIsMarkedDownLearnsItFromAPeerAndBootsAgain() throws Exception {
    try (LocalCluster cluster = new LocalCluster(2)) {
      RawClient client = cluster.client();
      client.run("kept", writeFull("data"));
      Epoch before = cluster.monitor.map.epoch();

      cluster.monitor.changeUnknownTo(1, edit -> edit.markDown(1));

      Eventually.holds("it is up again", () -> cluster.monitor.map.isUp(1));
      assertThat(cluster.monitor.map.osd(1).orElseThrow().upFrom()).isGreaterThan(before);
      assertThat(client.run("kept", readAll()).data()).isEqualTo("data");
    }
  }
}
