package io.lazuli.tests.differential;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.TestCluster;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class SameAsCephTest {
  /**
   * Ceph's monitor gathers changes for a second, which only slows the tests down. Its OSD keeps a
   * wrong digest after an empty write past an object's end, and then declares the object lost.
   */
  private static final String CEPH_SETTINGS =
      """
      [mon]
      paxos_propose_interval = 0.02
      paxos_min_wait = 0.005
      [osd]
      osd_skip_data_digest = true
      """;

  @BeforeAll
  static void prepareCeph() {
    TestCluster.sharedCeph()
        .stock("ceph", "config", "assimilate-conf", "-i", "-")
        .input(CEPH_SETTINGS.getBytes(UTF_8))
        .ok();
  }

  @Test
  void everyMethodOfTheRadosBindingsAnswersAsOnCeph() {
    assertThat(compare("rados", 1500)).isGreaterThan(3000);
  }

  @Test
  void everyVerbOfStockRadosAnswersAsOnCeph() {
    assertThat(compare("verb", 0)).isGreaterThan(75);
  }

  @Test
  void everyMissingCapabilityIsRefusedAsOnCeph() {
    assertThat(compare("capability", 0)).isGreaterThan(30);
  }

  @Test
  void everyMethodOfTheRbdBindingsAnswersAsOnCeph() {
    assertThat(compare("rbd", 200)).isGreaterThan(200);
  }

  private static int compare(String script, int rounds) {
    return Differential.compare(
        script, TestCluster.sharedCeph().conf(), TestCluster.sharedLazuli().conf(), rounds);
  }
}
