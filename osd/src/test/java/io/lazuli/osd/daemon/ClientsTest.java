package io.lazuli.osd.daemon;

import static io.lazuli.osd.daemon.RawClient.readAll;
import static io.lazuli.osd.daemon.RawClient.writeFull;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.osd.daemon.RawClient.Answer;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.report.WholeReportWanted;
import io.lazuli.protocol.testing.Eventually;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What one OSD with several shards lets in, holds back and refuses. */
class ClientsTest {
  private static LocalCluster cluster;

  @BeforeAll
  static void start() throws Exception {
    cluster = new LocalCluster(1, "osd_op_num_shards = 3");
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void requestFromAFutureMapWaitsForItAndIsNotOvertaken() throws Exception {
    RawClient client = cluster.client();
    Epoch now = cluster.monitor.map.epoch();
    var early = client.send(client.connectionTo(0), now.next(), "order", 0, writeFull("first"));
    var behind = client.send(client.connectionTo(0), now, "order", 0, readAll());
    assertThat(cluster.client().run("order", readAll()).result()).isEqualTo(Errno.ENOENT.result());

    cluster.monitor.change(edit -> edit.flag(ClusterFlag.NOOUT, true));

    assertThat(Eventually.result(early).result()).isZero();
    assertThat(Eventually.result(behind).data()).isEqualTo("first");
  }

  @Test
  void activeClientIsSentEachNewMap() throws Exception {
    RawClient client = cluster.client();
    client.run("maps", writeFull("x"));
    cluster.monitor.change(edit -> edit.flag(ClusterFlag.NOIN, true));

    assertThat(Eventually.take(client.maps).increments())
        .containsOnlyKeys(cluster.monitor.map.epoch());
  }

  @Test
  void blocklistedClientIsRefusedEvenWithAnOldMap() throws Exception {
    RawClient fenced = cluster.client();
    fenced.run("fence", writeFull("old owner"));
    Epoch old = cluster.monitor.map.epoch();
    cluster.monitor.change(edit -> edit.blocklist(fenced.address(), Instant.now().plusSeconds(60)));
    RawClient successor = cluster.client();
    successor.run("fence", writeFull("new owner"));

    for (OsdOp step : List.of(writeFull("late"), readAll())) {
      assertThat(Eventually.result(fenced.send(fenced.connectionTo(0), old, "fence", 0, step)))
          .isEqualTo(new Answer(Errno.EBLOCKLISTED.result(), ""));
    }
    assertThat(fenced.tell(0, "{'prefix':'status'}").result())
        .isEqualTo(Errno.EBLOCKLISTED.result());
    assertThat(successor.run("fence", readAll()).data()).isEqualTo("new owner");
  }

  @Test
  void capabilitiesAreJudgedByStepsNotByFlags() throws Exception {
    cluster.client().run("public.a", writeFull("text"));
    EntityName name = EntityName.client("reader");
    RawClient reader =
        cluster.client(
            new Credentials(
                name,
                Credentials.generateAdmin(name).key(),
                Map.of("mon", "allow r", "osd", "allow r object_prefix public.")));
    int denied = Errno.EPERM.result();

    assertThat(reader.run("public.a", readAll()).data()).isEqualTo("text");
    assertThat(reader.run("secret", readAll()).result()).isEqualTo(denied);
    assertThat(
            Eventually.result(reader.send("public.a", RequestFlags.READ, writeFull("x"))).result())
        .isEqualTo(denied);
    assertThat(reader.run("public.a", OsdOp.of(OpCode.PG_LIST)).result()).isEqualTo(denied);
    assertThat(reader.tell(0, "{'prefix':'ops'}").result()).isEqualTo(denied);
    assertThat(reader.tell(0, "{'prefix':'version'}").result()).isZero();
  }

  @Test
  void fullStoreServesReadsAndDeletesAndHasWritesResentLater() throws Exception {
    RawClient client = cluster.client();
    client.run("kept", writeFull("data"));
    client.run("doomed", writeFull("data"));
    cluster.stores.get(0).setCapacityBytes(0);
    try {
      CompletableFuture<Answer> write = client.send("kept", 0, writeFull("newer"));
      assertThat(client.run("kept", readAll()).data()).isEqualTo("data");
      assertThat(
              Eventually.result(client.send("new", RequestFlags.FULL_TRY, writeFull("x"))).result())
          .isEqualTo(Errno.ENOSPC.result());
      OsdOp delete = OsdOp.of(OpCode.DELETE);
      CompletableFuture<Answer> behindTheWrite = client.send("kept", 0, delete);
      assertThat(client.run("doomed", delete).result()).isZero();
      Eventually.holds("it is reported", () -> cluster.monitor.reports.get(0).stats().full());
      assertThat(write).isNotDone();
      assertThat(behindTheWrite).isNotDone();
      assertThat(client.closed).isEmpty();
    } finally {
      cluster.stores.get(0).setCapacityBytes(1L << 40);
    }
    Eventually.take(client.closed);
    assertThat(client.run("kept", writeFull("newer")).result()).isZero();
  }

  @Test
  void clientThatReadsNoRepliesIsCutOffAndSlowsNobodyElse() throws Exception {
    RawClient other = cluster.client();
    other.run("large", writeFull("x".repeat(4 << 20)));
    RawClient deaf = cluster.client();
    deaf.run("large", readAll());
    deaf.connectionTo(0).pauseReading();
    var reads = new ArrayList<CompletableFuture<Answer>>();
    // Answering all these would take 8 GiB.
    for (int i = 0; i < 2000; i++) {
      reads.add(deaf.send("large", 0, readAll()));
    }
    var marker = deaf.send("behind the reads", 0, writeFull("x"));

    for (int i = 0; i < 20; i++) {
      assertThat(other.run("small", writeFull("x")).result()).isZero();
    }
    assertThat(other.run("behind the reads", readAll()).result()).isEqualTo(Errno.ENOENT.result());
    assertThat(marker).isNotDone();
    assertThat(reads).noneMatch(CompletableFuture::isDone);
    deaf.connectionTo(0).close();
  }

  @Test
  void unchangedPgsAreReportedOnlyWhenTheMonitorAsks() throws Exception {
    Eventually.holds(
        "a report without PGs",
        () ->
            cluster.monitor.reports.containsKey(0)
                && cluster.monitor.reports.get(0).pgs().isEmpty());
    Set<PgId> all = Set.copyOf(cluster.monitor.pgs.keySet());
    cluster.monitor.pgs.clear();

    cluster.monitor.tell(0, new WholeReportWanted());

    assertThat(all).isNotEmpty();
    Eventually.holds("every PG is reported", () -> cluster.monitor.pgs.keySet().equals(all));
  }

  @Test
  void thousandConnectionsAreServedAtOnce() throws Exception {
    RawClient client = cluster.client();
    List<Connection> connections = new ArrayList<>();
    List<CompletableFuture<Answer>> writes = new ArrayList<>();
    for (int i = 0; i < 1000; i++) {
      connections.add(client.dial(0));
      writes.add(
          client.send(connections.get(i), cluster.monitor.map.epoch(), "c" + i, 0, writeFull("x")));
      assertThat(Eventually.result(writes.get(Math.max(0, i - 50))).result()).isZero();
    }
    for (CompletableFuture<Answer> write : writes) {
      assertThat(Eventually.result(write).result()).isZero();
    }
    String status = client.tell(0, "{'prefix':'status'}").output().text();
    assertThat(new ObjectMapper().readTree(status).get("num_connections").asInt())
        .isGreaterThan(1000);
    connections.forEach(Connection::close);
  }

  @Test
  void badCommandsGetAnErrorAndStopNothing() throws Exception {
    RawClient client = cluster.client();
    for (String json :
        List.of(
            "",
            "{",
            "[".repeat(5000),
            "x".repeat(100_000),
            "{'prefix':7}",
            "{'prefix':'reboot'}",
            "{'prefix':'query'}",
            "{'prefix':'query','pgid':'one'}",
            "{'prefix':'pg','cmd':'pg','pgid':'1.0'}",
            "{'prefix':'mark_unfound_lost','pgid':'1.0','mulcmd':'both'}")) {
      assertThat(client.tell(0, json).result()).as(json).isEqualTo(Errno.EINVAL.result());
    }
    for (String pg : List.of("9.0", "1.ffffffff")) {
      assertThat(client.tell(0, "{'prefix':'query','pgid':'" + pg + "'}").result()).isNegative();
    }
    assertThat(client.tell(0, "{'prefix':'config get','var':'key'}").result())
        .isEqualTo(Errno.ENOENT.result());
    assertThat(client.tell(0, "{'prefix':'pg','cmd':'query','pgid':'1.0'}").output().text())
        .contains("active+clean");
  }
}
