package io.lazuli.tests.release;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a release stored opens in every later one. */
class StoredDataTest {
  @ParameterizedTest
  @MethodSource("io.lazuli.tests.release.Release#recorded")
  void aKilledClusterOfEachReleaseStartsAndHoldsWhatWasWritten(Release release) throws IOException {
    String allHold = Files.readAllLines(release.contents()).size() + " facts hold";
    try (StoredCluster cluster = new StoredCluster()) {
      cluster.unpack(release.cluster());
      // First, since a running cluster would mend one store from the others and so hide a fault.
      StoredCluster.OSDS.parallelStream()
          .forEach(osd -> Checkout.lazuli("fsck", "--deep", cluster.device(osd)).ok());

      cluster.up();
      assertThat(cluster.contents("check", release.contents(), 0, 1, 2).ok().lines())
          .containsExactly(allHold, allHold, allHold);

      // Only now is parity read.
      cluster.kill(List.of("osd.0"));
      assertThat(cluster.contents("check", release.contents(), 1).ok().lines())
          .containsExactly(allHold);
    }
  }
}
