package io.lazuli.osd.daemon;

import static io.lazuli.osd.daemon.LocalCluster.POOL;
import static io.lazuli.osd.daemon.RawClient.readAll;
import static io.lazuli.osd.daemon.RawClient.writeFull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.mon.CentralConfig;
import io.lazuli.protocol.report.MarkMeDown;
import io.lazuli.protocol.report.OsdFailure;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.testing.Eventually;
import java.time.Instant;
import java.util.List;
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
      flood(client, "large");
      var behind = client.send("behind", 0, writeFull("x"));

      // The OSD has read on.
      assertThat(client.tell(0, "{'prefix':'ops'}").output().text())
          .contains("waits", "waiting for its PG to become active")
          .doesNotContain("behind");
      assertThat(List.of(first, behind)).noneMatch(CompletableFuture::isDone);

      cluster.monitor.change(edit -> edit.updatePool(POOL, pool -> pool.minSize(1)));

      Eventually.take(client.closed);
      assertThat(client.run("waits", readAll()).data()).isEqualTo("first");
      assertThat(client.run("large", writeFull("last")).result()).isZero();
    }
  }

  @Test
  void requestsForAnUnfoundObjectStallNobodyAndAreResentWhenItIsFound() throws Exception {
    try (LocalCluster cluster = new LocalCluster(2)) {
      cluster.monitor.change(edit -> edit.updatePool(POOL, pool -> pool.minSize(1)));
      RawClient other = cluster.client();
      cluster.osds.get(1).close();
      other.run("unfound", writeFull("only on osd.0"));
      cluster.monitor.change(edit -> edit.flag(ClusterFlag.NORECOVER, true));
      cluster.restart(1);
      cluster.awaitState("unfound", PgState.RECOVERY_WAIT);
      cluster.osds.get(0).close();
      cluster.monitor.change(edit -> edit.flag(ClusterFlag.NORECOVER, false));
      cluster.awaitState("unfound", PgState.RECOVERY_UNFOUND);

      List<RawClient> floods = List.of(cluster.client(), cluster.client(), cluster.client());
      floods.forEach(client -> flood(client, "unfound"));

      for (RawClient client : floods) {
        assertThat(client.run("sound", writeFull("x")).result()).isZero();
      }
      assertThat(other.run("sound", readAll()).data()).isEqualTo("x");
      assertThat(floods).allMatch(client -> client.closed.isEmpty());

      cluster.restart(0);
      for (RawClient client : floods) {
        Eventually.take(client.closed);
      }
      assertThat(other.run("unfound", writeFull("found")).result()).isZero();
    }
  }

  @Test
  void writesThatWaitForAPausedReplicaDoNotStallOtherPgs() throws Exception {
    Pool pool = Pool.replicated(POOL, "data", 2, 32).created(Instant.now()).build();
    CompletableFuture<Void> resumed = new CompletableFuture<>();
    try (LocalCluster cluster =
        new LocalCluster(3, edit -> edit.putPool(pool), "osd_heartbeat_grace = 10min")) {
      RawClient client = cluster.client();
      MemoryStore paused = cluster.stores.get(1);
      paused.onSubmit(
          () -> {
            resumed.join();
            paused.commitAll();
          });
      try {
        flood(client, cluster.objectOn(0, 1));

        assertThat(client.run(cluster.objectOn(0, 2), writeFull("x")).result()).isZero();
        assertThat(client.closed).isEmpty();
      } finally {
        resumed.complete(null);
      }
      Eventually.take(client.closed);
    }
  }

  /** Sends more than one connection may hold; two such floods are more than all may. */
  private static void flood(RawClient client, String object) {
    String large = "x".repeat(4 << 20);
    for (int i = 0; i < 10; i++) {
      var unused = client.send(object, 0, writeFull(large));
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
