package io.lazuli.tests.failures;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A 4+2 pool on six OSDs. */
class ErasureFailuresTest {
  private static final int OSDS = 6;

  private static TestCluster cluster;
  private static Operator operator;

  @BeforeAll
  static void start() {
    cluster = TestCluster.lazuli("--osds", OSDS, "--size", "200M");
    operator = new Operator(cluster);
    operator.ceph(
        "osd",
        "erasure-code-profile",
        "set",
        "p",
        "plugin=isa",
        "k=4",
        "m=2",
        "crush-failure-domain=osd");
    operator.ceph("osd", "pool", "create", "coded", 32, 32, "erasure", "p");
    // At the default of k + 1, a PG with two shards down would wait rather than serve.
    operator.ceph("osd", "pool", "set", "coded", "min_size", 4, "--yes-i-really-mean-it");
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  /**
   * Each PG has its shards in another order, so one pair of OSDs is many pairs of shards. With
   * {@code -Dlazuli.failures.pairs=15} every pair of OSDs is taken down.
   */
  @Test
  void overwritesGoOnThroughKillsAndReadBackWithTwoOsdsDown() throws IOException {
    try (CheckedLoad load = CheckedLoad.start(cluster, "coded")) {
      cluster.kill("osd.0");
      load.awaitProgress();
      cluster.kill("osd.3");
      load.awaitProgress();
      cluster.up();
      load.awaitProgress();
      cluster.awaitClean(OSDS);
    }
    deepScrubFindsOnlyAShardThatDecayed();
    int pairs = Integer.getInteger("lazuli.failures.pairs", 1);
    for (int first = OSDS - 2; first >= 0; first--) {
      for (int second = first + 1; second < OSDS && pairs > 0; second++) {
        cluster.kill("osd." + first, "osd." + second);
        CheckedLoad.verify(cluster, "coded");
        if (--pairs > 0) {
          cluster.up();
          cluster.awaitClean(OSDS);
        }
      }
    }
  }

  private static void deepScrubFindsOnlyAShardThatDecayed() throws IOException {
    byte[] data = new byte[1 << 20];
    new Random(1).nextBytes(data);
    cluster.stock("rados", "-p", "coded", "put", "decayed", "-").input(data).ok();
    int holder = operator.acting("coded", "decayed").get(0);
    operator.flipBitAfter(Arrays.copyOf(data, 32), holder);

    operator.deepScrub("coded");

    assertThat(operator.scrubComplaints())
        .hasSize(2)
        .anyMatch(line -> line.endsWith("decayed: read_error on osd." + holder + "(0); repaired"))
        .anyMatch(line -> line.endsWith("1 errors, 1 fixed"));
  }
}
