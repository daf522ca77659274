package io.lazuli.tests.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Outcome;
import io.lazuli.tests.harness.TestCluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** {@code lazuli ceph}, driven by Lazuli's command descriptions and by real Ceph's. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class CephCommandContract {
  private static final String POOL = "ceph-command";

  abstract TestCluster cluster();

  @BeforeAll
  void createPool() {
    ceph("osd", "pool", "create", POOL, 8, 8, "replicated").ok();
    // Ceph shows no quota until its manager has reported on the pool.
    Await.until(
        "the pool's statistics",
        () -> ceph("osd", "pool", "get-quota", POOL).run().exitCode() == 0);
  }

  @AfterAll
  void deletePool() {
    ceph("osd", "pool", "rm", POOL, POOL, "--yes-i-really-really-mean-it").ok();
  }

  private Command ceph(Object... words) {
    return cluster().ours("ceph", words);
  }

  @Test
  void cephFollowsTheMonitorsDescriptions() {
    assertThat(ceph("-s", "-f", "json").ok().json().at("/osdmap/num_up_osds").asInt()).isPositive();
    ceph("osd", "pool", "set-quota", POOL, "max_objects", 123_456).ok();
    assertThat(
            ceph("osd", "pool", "get-quota", POOL, "--format=json")
                .ok()
                .json()
                .get("quota_max_objects")
                .asInt())
        .isEqualTo(123_456);
    assertThat(ceph("help", "osd", "pool").ok().out()).contains("osd pool create <pool>");

    Outcome missing =
        ceph("osd", "pool", "get", "none", "size").run().assertRefused("ENOENT", "none");
    assertThat(missing.exitCode()).isEqualTo(2);
    assertThat(ceph("osd", "pool", "frobnicate").run().assertRefused("frobnicate").exitCode())
        .isEqualTo(22);
  }

  @Test
  void cephTellsDaemonsAndFollowsTheLog() {
    long pool = ceph("osd", "map", POOL, "o", "-f", "json").ok().json().get("pool_id").asLong();
    assertThat(ceph("tell", "osd.0", "version", "-f", "json").ok().json().has("version")).isTrue();
    assertThat(ceph("pg", pool + ".0", "query").ok().json().has("state")).isTrue();

    try (Command.Running watching = ceph("-w").start()) {
      Await.until("the status", () -> watching.outputSoFar().contains("health"));
      ceph("log", "hello", "there").ok();
      Await.until("the line", () -> watching.outputSoFar().contains("[INF] hello there"));
    }
  }
}
