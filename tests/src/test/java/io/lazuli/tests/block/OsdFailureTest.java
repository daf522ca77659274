package io.lazuli.tests.block;

import static io.lazuli.rados.Rados.await;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.watch.Watch;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** OSDs are killed in turn under clients of all kinds, which see a pause and nothing else. */
class OsdFailureTest {
  @Test
  void verifiedWritesAppendsAndWatchesGoOnWhileOsdsAreKilled() {
    try (TestCluster cluster = TestCluster.lazuli("--size", "512M");
        Rados rados =
            Rados.builder().configFile(cluster.conf()).requestTimeout(Duration.ZERO).connect()) {
      Pool pool = rados.pool("data");
      await(pool.execute("log", new Operation().create()));
      await(pool.execute("watched", new Operation().create()));
      int primary =
          cluster
              .stock("ceph", "osd", "map", "data", "watched", "-f", "json")
              .ok()
              .json()
              .get("acting_primary")
              .asInt();
      for (String image : List.of("data/librbd", "data/nbd")) {
        cluster.stock("rbd", "create", image, "--size", "16M", "--object-size", "1M").ok();
      }
      List<CompletableFuture<Long>> appends = new ArrayList<>();
      StringBuilder expected = new StringBuilder();
      try (Watch watch = await(pool.watch("log", notification -> notification.payload()));
          Command.Running stockWatcher = stockWatcher(cluster);
          NbdExport export = NbdExport.start(cluster, "data/nbd", "--port", 0);
          Command.Running nbd = fio(cluster, "--ioengine=nbd", "--uri=" + export.uri(0));
          Command.Running librbd =
              fio(cluster, "--ioengine=rbd", "--pool=data", "--rbdname=librbd")) {
        Await.until("the stock watch", () -> stockWatcher.outputSoFar().contains("watching"));
        Await.until(
            "both to write",
            () -> pool.list().filter(object -> object.name().startsWith("rbd_data")).count() > 16);
        for (int kill = 0; kill < Integer.getInteger("lazuli.kills", 2); kill++) {
          for (int i = 0; i < 200; i++) {
            expected.append(appends.size()).append(',');
            appends.add(pool.append("log", Bytes.of(appends.size() + ",")));
          }
          cluster.kill("osd." + (primary + kill) % 3);
          appends.forEach(Rados::await);
          Await.until("the watch to answer", () -> answers(pool, watch));
          assertStillWatches(cluster, stockWatcher, "news " + kill);
          cluster.up();
          cluster.awaitClean(3);
        }
        for (Command.Running fio : List.of(nbd, librbd)) {
          assertThat(fio.process().isAlive()).as(fio.outputSoFar()).isTrue();
          fio.process().destroy();
          assertThat(fio.await().out())
              .contains("err= 0")
              .as("reads to verify, and writes")
              .containsPattern("issued rwts: total=[1-9][0-9]*,[1-9]");
        }
      }
      assertThat(await(pool.read("log")).toUtf8()).isEqualTo(expected.toString());
    }
  }

  private static Command.Running stockWatcher(TestCluster cluster) {
    Path script = Checkout.path("tests/src/test/python/watcher.py");
    return Command.of("/usr/bin/python3", "-B", script, cluster.conf(), "data", "watched").start();
  }

  private static void assertStillWatches(
      TestCluster cluster, Command.Running watcher, String news) {
    cluster.stock("rados", "-p", "data", "notify", "watched", news).ok();
    assertThat(cluster.stock("rados", "-p", "data", "listwatchers", "watched").ok().lines())
        .hasSize(1);
    Await.until("the notification", () -> watcher.outputSoFar().contains(news));
    assertThat(watcher.outputSoFar()).doesNotContain("lost");
  }

  private static boolean answers(Pool pool, Watch watch) {
    return await(pool.notifyWatchers("log", Bytes.of("?"), Duration.ofSeconds(10)))
        .acknowledged()
        .keySet()
        .stream()
        .anyMatch(watcher -> watcher.cookie() == watch.cookie());
  }

  /** Reads back and checks every block soon after writing it, until it is told to stop. */
  private static Command.Running fio(TestCluster cluster, Object... engine) {
    return Command.of(
            "fio",
            "--name=verify",
            "--thread",
            "--rw=randwrite",
            "--bs=4k",
            "--size=16M",
            "--iodepth=8")
        .with(
            "--rate_iops=150",
            "--time_based",
            "--runtime=900",
            "--verify=crc32c",
            "--verify_backlog=64")
        .with("--verify_fatal=1", "--verify_state_save=0")
        .with(engine)
        .env("CEPH_CONF", cluster.conf())
        .env("CEPH_ARGS", "--rbd-cache=false")
        .start();
  }
}
