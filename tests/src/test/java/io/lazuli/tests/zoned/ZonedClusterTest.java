package io.lazuli.tests.zoned;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ZonedClusterTest {
  @ParameterizedTest
  @ValueSource(strings = {"zns", "smr"})
  void osdOnEmulatedZonesIsOverwrittenKilledAndDrawn(String model) throws IOException {
    try (TestCluster cluster =
        TestCluster.lazuli("--osds", 1, "--size", "128M", "--zoned", model)) {
      Path file = cluster.scratch().resolve("object");
      byte[] bytes = new byte[12 << 20];
      for (int round = 0; round < 15; round++) {
        new SplittableRandom(round).nextBytes(bytes);
        cluster.stock("rados", "-p", "data", "put", "o" + round % 3, Files.write(file, bytes)).ok();
      }
      Path device = cluster.dir().resolve("osd.0/block");
      Checkout.lazuli("zones", device).run().assertRefused("is in use");
      cluster.kill("osd.0");

      assertThat(Checkout.lazuli("zones", device).ok().out())
          .contains("D#", "label and journal", "MiB available for object data");
      long live = 0;
      for (JsonNode zone :
          Checkout.lazuli("zones", device, "-f", "json").ok().json().get("zones")) {
        live += zone.get("owner").asText().endsWith(" data") ? zone.get("live_bytes").asLong() : 0;
      }
      assertThat(live).isBetween(3L * bytes.length, 3L * bytes.length + (1 << 20));
      Checkout.lazuli("fsck", "--deep", device).ok();

      cluster.up();
      cluster.stock("rados", "-p", "data", "get", "o2", file).ok();
      assertThat(Arrays.equals(Files.readAllBytes(file), bytes)).isTrue();
    }
  }
}
