package io.lazuli.tests.failures;

import io.lazuli.tests.harness.TestCluster;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Three monitors and three OSDs; a stock client writes and checks throughout each test. */
class DaemonFailuresTest {
  private static TestCluster cluster;
  private static Operator operator;

  private CheckedLoad load;

  @BeforeAll
  static void start() {
    cluster = TestCluster.lazuli("--mons", 3, "--size", "400M");
    operator = new Operator(cluster);
    operator.ceph("config", "set", "osd", "osd_heartbeat_grace", "4s");
  }

  @AfterAll
  static void copiesAgree() {
    try {
      operator.assertCopiesAgree("data");
    } finally {
      cluster.close();
    }
  }

  @BeforeEach
  void startLoad() {
    load = CheckedLoad.start(cluster, "data");
  }

  @AfterEach
  void clusterHealsAndNothingIsLost() {
    try {
      load.awaitProgress();
      cluster.awaitClean(3);
    } finally {
      load.close();
    }
  }

  @Test
  void killedOsdIsReplacedAndCatchesUp() {
    cluster.kill("osd.0");
    load.awaitProgress();
    cluster.up();
  }

  @Test
  void terminatedOsdHandsOver() {
    cluster.signal("TERM", "osd.1");
    load.awaitProgress();
    cluster.awaitEnd("osd.1");
    cluster.up();
  }

  @Test
  void pausedOsdIsMarkedDownAndServesNothingStaleWhenItWakes() {
    cluster.signal("STOP", "osd.2");
    try {
      operator.awaitUp(2);
      load.awaitProgress();
    } finally {
      cluster.signal("CONT", "osd.2");
    }
  }

  @Test
  void osdFailsOverJustAfterTheMonitorsLeaderIsKilled() {
    cluster.kill(leader(), "osd.1");
    load.awaitProgress();
    cluster.up();
  }

  @Test
  void osdFailsOverWhileTheMonitorsLeaderIsPaused() {
    String leader = leader();
    cluster.signal("STOP", leader);
    try {
      cluster.kill("osd.2");
      load.awaitProgress();
    } finally {
      cluster.signal("CONT", leader);
    }
    cluster.up();
  }

  @Test
  void clientGoesOnAfterAllDaemonsAreKilledAtOnce() {
    cluster.killAll();
    cluster.up();
  }

  private static String leader() {
    return "mon." + operator.query("quorum_status").get("quorum_leader_name").asText();
  }
}
