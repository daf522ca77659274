package io.lazuli.tests.cluster;

import static io.lazuli.tests.harness.Checkout.lazuli;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.osd.daemon.Osd;
import io.lazuli.tests.harness.Scratch;
import io.lazuli.tools.device.OsdDevices;
import io.lazuli.zoned.emulator.ZoneModel;
import io.lazuli.zoned.open.Devices;
import java.io.IOException;
import java.nio.file.Path;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@code lazuli device} on zoned devices, whose labels lie in zones. */
class ZonedWipeTest {
  private final Path scratch = Scratch.inMemory();

  @AfterEach
  void cleanUp() {
    Scratch.delete(scratch);
  }

  @ParameterizedTest
  @EnumSource
  void aDeviceIsItsOsdsUntilItIsWiped(ZoneModel model) throws IOException {
    Path device = scratch.resolve("device");
    Devices.createEmulated(device, model, 256 << 20);
    format(device);
    assertThat(lazuli("device", "ls", device).ok().out()).contains("zoned", "osd.7 in cluster");

    lazuli("device", "wipe", device, "--yes-i-really-mean-it").ok();
    assertThat(lazuli("device", "ls", device).ok().out()).endsWith("free\n");
    format(device);
  }

  private static void format(Path device) throws IOException {
    Osd.format(
        OsdDevices.of(device, null, null).paths(), UUID.randomUUID(), 7, UUID.randomUUID(), false);
  }
}
