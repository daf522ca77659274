package io.lazuli.tests.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Outcome;
import java.nio.file.Path;
import java.time.Duration;

/** Runs one of the scripts in {@code tests/src/test/python} on two clusters. */
public final class Differential {
  private static final int SEED = Integer.getInteger("lazuli.seed", 1);

  /** Multiplies the number of random calls, for a soak. */
  private static final int SCALE = Integer.getInteger("lazuli.scale", 1);

  private Differential() {}

  /**
   * Fails with the last calls and the two answers unless all match.
   *
   * @param expected a ceph.conf, followed by a comma and a profile for erasure-coded pools
   * @return how many answers were compared
   */
  public static int compare(
      String script, Object expected, Object actual, int rounds, Object... flags) {
    Path file = Checkout.path("tests/src/test/python/" + script + "_differential.py");
    Outcome outcome =
        Command.of(
                "/usr/bin/python3",
                "-B",
                file,
                expected,
                actual,
                "--seed",
                SEED,
                "--rounds",
                rounds * SCALE)
            .with(flags)
            .within(Duration.ofMinutes(5L * SCALE))
            .ok();
    assertThat(outcome.out()).endsWith(" answers matched\n");
    return Integer.parseInt(
        outcome.lines().get(outcome.lines().size() - 1).replace(" answers matched", ""));
  }
}
