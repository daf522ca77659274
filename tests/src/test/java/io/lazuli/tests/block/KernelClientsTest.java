package io.lazuli.tests.block;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Runs a whole cluster on an emulated CPU, which takes minutes, so it counts among the soaks. */
@EnabledIfSystemProperty(named = "lazuli.kernelClients", matches = "true")
class KernelClientsTest {
  @Test
  void theKernelKeepsExt4CleanThroughNbdAndThroughRbd(@TempDir Path folder) {
    Checkout.lazuli("--help").ok(); // The guest cannot build.
    String output =
        Command.of(
                Checkout.path("tests/bin/zoned-guest"),
                "--timeout",
                900,
                Checkout.path("tests/bin/kernel-block-check"))
            .in(folder)
            .within(Duration.ofMinutes(20))
            .ok()
            .out();

    assertThat(output).contains("clean after NBD", "clean after the kernel's RBD client");
  }
}
