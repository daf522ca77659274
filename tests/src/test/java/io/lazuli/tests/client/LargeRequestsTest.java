package io.lazuli.tests.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.rados.Rados;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class LargeRequestsTest {
  private static final String POOL = "large-requests";

  @Test
  void noRequestOrBurstOfThemStopsAnOsd() {
    TestCluster cluster = TestCluster.sharedLazuli();
    Path script = Checkout.path("tests/src/test/python/large_requests.py");
    try (Rados rados = Rados.connect(cluster.conf())) {
      Pools.create(rados, POOL);
      int upOsds = cluster.status().at("/osdmap/num_up_osds").asInt();

      Command.of("/usr/bin/python3", "-B", script, cluster.conf(), POOL)
          .within(Duration.ofMinutes(5))
          .ok();

      assertThat(cluster.status().at("/osdmap/num_up_osds").asInt()).isEqualTo(upOsds);
      Rados.await(rados.cluster().deletePool(POOL));
    }
  }
}
