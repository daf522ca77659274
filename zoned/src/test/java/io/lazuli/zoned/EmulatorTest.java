package io.lazuli.zoned;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static io.lazuli.zoned.ZonedContract.bytes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.IoBatch;
import io.lazuli.zoned.emulator.EmulatedLayout;
import io.lazuli.zoned.emulator.EmulatedZonedDevice;
import io.lazuli.zoned.emulator.ZoneModel;
import io.lazuli.zoned.open.Devices;
import io.lazuli.zoned.space.ZoneOwner;
import io.lazuli.zoned.space.ZonePool;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EmulatorTest {
  private static final int MIB = 1 << 20;

  @ParameterizedTest
  @EnumSource
  void fileKeepsTheContractAndIsRecognised(ZoneModel model, @TempDir Path folder)
      throws IOException {
    Path file = folder.resolve("block");
    Devices.createEmulated(file, model, 96 * MIB);
    try (BlockDevice device = Devices.open(file)) {
      ZonedContract.check((ZonedDevice) device);
      assertThat(device.info().sizeBytes()).isEqualTo(96 * MIB);
      assertThat(device.info().rotational()).isEqualTo(model == ZoneModel.SMR);
    }
    assertThatThrownBy(() -> Devices.createEmulated(file, model, 96 * MIB))
        .isInstanceOf(FileAlreadyExistsException.class);
  }

  @Test
  void fileWithoutTheHeaderIsPlain(@TempDir Path folder) throws IOException {
    try (BlockDevice device = Devices.open(Files.write(folder.resolve("block"), new byte[MIB]))) {
      assertThat(device).isNotInstanceOf(ZonedDevice.class);
    }
  }

  @Test
  void twoWritesInFlightToOneZoneAreRefusedEvenInOrder() throws IOException {
    BlockDevice device = TestDisk.create(TestDisk.Form.ZNS, 4, MIB, 1).open();
    IoBatch batch =
        new IoBatch().write(0, bytes(1, BLOCK_BYTES)).write(BLOCK_BYTES, bytes(2, BLOCK_BYTES));
    assertThatThrownBy(() -> device.run(batch)).hasMessageContaining("could be reordered");
    device.write(0, bytes(1, BLOCK_BYTES));
  }

  @Test
  void powerCutTakesBackUnflushedWritesAndTheirPointers() throws IOException {
    TestDisk disk = TestDisk.create(TestDisk.Form.ZNS, 4, MIB, 1);
    ZonedDevice device = (ZonedDevice) disk.open();
    device.write(0, bytes(1, BLOCK_BYTES));
    device.flush();
    device.write(BLOCK_BYTES, bytes(2, BLOCK_BYTES));
    device.finish(0);
    disk.medium().cutPower();

    device = (ZonedDevice) disk.open();
    assertThat(device.report(0))
        .extracting(Zone::state, Zone::writtenBytes)
        .containsExactly(Zone.State.ACTIVE, (long) BLOCK_BYTES);
    ByteBuf found = Unpooled.buffer(2 * BLOCK_BYTES);
    device.read(0, found, 2 * BLOCK_BYTES);
    assertThat(found)
        .isEqualTo(Unpooled.wrappedBuffer(bytes(1, BLOCK_BYTES).array(), new byte[BLOCK_BYTES]));
  }

  @Test
  void wornOutZonesRefuseWhatHardwareRefusesAndAreNotHandedOut() throws IOException {
    EmulatedZonedDevice device =
        (EmulatedZonedDevice) TestDisk.create(TestDisk.Form.ZNS, 4, MIB, 1).open();
    device.write(0, bytes(1, BLOCK_BYTES));
    device.degrade(0, Zone.State.READ_ONLY);
    device.degrade(1, Zone.State.OFFLINE);
    device.read(0, BLOCK_BYTES).release();
    assertThatThrownBy(() -> device.write(BLOCK_BYTES, bytes(1, BLOCK_BYTES)))
        .hasMessageContaining("READ_ONLY");
    assertThatThrownBy(() -> device.reset(0)).hasMessageContaining("READ_ONLY");
    assertThatThrownBy(() -> device.read(MIB, BLOCK_BYTES)).hasMessageContaining("offline");
    assertThat(new ZonePool(device, List.of()).take(ZoneOwner.DATA, 0).index()).isEqualTo(2);
  }

  @ParameterizedTest
  @EnumSource
  void usableCapacityIsMostOfTheDevice(ZoneModel model) throws IOException {
    assertThat(usableShare(model.layout(1000, 256 * MIB))).isGreaterThan(0.85);
    assertThat(usableShare(model.layout(2L << 30))).isGreaterThan(0.6);
  }

  private static double usableShare(EmulatedLayout layout) throws IOException {
    int first = layout.conventionalZones();
    ZonePool pool =
        new ZonePool(
            (ZonedDevice) TestDisk.create(layout, 1).open(), List.of(first, first + 1, first + 2));
    return (double) pool.budget().dataCapacityBytes() / (layout.zoneCount() * layout.zoneBytes());
  }
}
