package io.lazuli.tests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.TestCluster;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class ErasureSameAsReplicatedTest {
  private static final String PROFILE = "differential";

  @BeforeAll
  static void defineProfile() {
    TestCluster.sharedLazuli()
        .stock(
            "ceph",
            "osd",
            "erasure-code-profile",
            "set",
            PROFILE,
            "k=2",
            "m=1",
            "crush-failure-domain=osd")
        .ok();
  }

  @Test
  void objectsAnswerAsInAReplicatedPool() {
    assertThat(compare("rados", 600)).isGreaterThan(1000);
  }

  @Test
  void imagesAnswerAsWithAReplicatedDataPool() {
    assertThat(compare("rbd", 80)).isGreaterThan(80);
  }

  private static int compare(String script, int rounds) {
    Path conf = TestCluster.sharedLazuli().conf();
    return Differential.compare(script, conf, conf + "," + PROFILE, rounds, "--random-only");
  }
}
