package io.lazuli.osd.heartbeat;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import org.junit.jupiter.api.Test;

class DeviceWatchdogTest {
  private final Queue<Runnable> probes = new ArrayDeque<>();
  private boolean hasHung;
  private final DeviceWatchdog watchdog = new DeviceWatchdog(probes::add, () -> hasHung = true);

  @Test
  void slowDeviceIsToleratedAndSilentOneIsNot() {
    for (int round = 0; round < 3; round++) {
      tickUntilProbed();
      tick(29);
      probes.remove().run();
    }
    tickUntilProbed();
    tick(29);
    assertThat(hasHung).isFalse();
    assertThat(probes).hasSize(1);

    tick(1);
    assertThat(hasHung).isTrue();
  }

  private void tickUntilProbed() {
    while (probes.isEmpty()) {
      tick(1);
    }
  }

  private void tick(int times) {
    for (int i = 0; i < times; i++) {
      watchdog.tick(Duration.ofSeconds(30));
    }
  }
}
