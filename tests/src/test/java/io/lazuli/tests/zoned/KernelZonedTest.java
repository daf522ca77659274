package io.lazuli.tests.zoned;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Outcome;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/**
 * The kernel's ZNS and SMR devices, in one boot of the guest. {@code -Dlazuli.guest.rounds=13}
 * writes more than either device holds.
 */
class KernelZonedTest {
  private static final int ROUNDS = Integer.getInteger("lazuli.guest.rounds", 1);
  private static final Duration LIMIT = Duration.ofMinutes(30);

  @Test
  void kernelDevicesKeepTheContractAndCarryOsdsThroughAKill() {
    Checkout.lazuli("--help").ok();
    Outcome guest =
        Command.of(
                Checkout.path("tests/bin/zoned-guest"),
                "--timeout",
                LIMIT.toSeconds(),
                "--memory",
                "3G",
                "--own-clock")
            .with(
                Checkout.path("tests/bin/zoned-osds"),
                System.getProperty("java.class.path"),
                ROUNDS)
            .env("JAVA_HOME", System.getProperty("java.home"))
            .in(Checkout.path("."))
            .within(LIMIT.plusMinutes(10))
            .ok();
    System.out.println(guest.out());
    assertThat(guest.out())
        .contains(
            "contract holds: ZoneGeometry[zoneCount=64, zoneBytes=16777216, maxActiveZones=14], capacity 12582912")
        .contains(
            "contract holds: ZoneGeometry[zoneCount=32, zoneBytes=16777216, maxActiveZones=16], capacity 16777216")
        .contains("every object reads back whole");
  }
}
