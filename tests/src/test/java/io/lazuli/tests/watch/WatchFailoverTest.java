package io.lazuli.tests.watch;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class WatchFailoverTest {
  @Test
  void stockClientKeepsItsWatchWhenThePrimaryIsKilled() {
    try (TestCluster cluster = TestCluster.lazuli("--size", "1G")) {
      cluster.stock("rados", "-p", "data", "create", "o").ok();
      Path script = Checkout.path("tests/src/test/python/watcher.py");
      try (Command.Running watcher =
          Command.of("/usr/bin/python3", "-B", script, cluster.conf(), "data", "o").start()) {
        Await.until("the watch", () -> watcher.outputSoFar().contains("watching"));
        JsonNode placement =
            cluster.stock("ceph", "osd", "map", "data", "o", "-f", "json").ok().json();

        cluster.kill("osd." + placement.get("acting_primary").asInt());

        cluster.stock("rados", "-p", "data", "notify", "o", "news").ok();
        assertThat(cluster.stock("rados", "-p", "data", "listwatchers", "o").ok().lines())
            .hasSize(1);
        Await.until("the notification", () -> watcher.outputSoFar().contains("news"));
        assertThat(watcher.outputSoFar()).doesNotContain("lost");
      }
    }
  }
}
