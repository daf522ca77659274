package io.lazuli.bluefs;

import static io.lazuli.bluefs.TestDatabase.IDENTITY;
import static io.lazuli.bluefs.TestDatabase.value;
import static io.lazuli.bluefs.TestFs.MIB;
import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.bluefs.label.ForeignData;
import io.lazuli.bluefs.label.Labels;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.MemoryDisk;
import io.lazuli.device.SealedBlock;
import io.lazuli.zoned.TestDisk;
import io.lazuli.zoned.TestDisk.Form;
import io.lazuli.zoned.emulator.EmulatedLayout;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LabelTest {
  @ParameterizedTest
  @EnumSource
  void zeroedFirstBlockIsMendedFromAnotherCopy(Form form) throws IOException {
    TestDisk disk = TestDisk.create(form, 24, MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      TestFs.write(fs, "a.sst", value(1, 9000));
    }
    disk.medium().overwrite(disk.mediumOffset(0), new byte[BLOCK_BYTES]);
    BlockDevice device = disk.open();
    assertThat(Labels.readCopy(device, 0)).isNull();
    try (BlueFs fs = TestFs.mount(device)) {
      assertThat(TestFs.read(fs, "a.sst")).isEqualTo(value(1, 9000));
      assertThat(Labels.readCopy(device, 0).identity()).isEqualTo(IDENTITY);
    }
  }

  @Test
  void zeroedFirstMebibyteLosesNothing() throws IOException {
    MemoryDisk disk = new MemoryDisk(32 * MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      TestFs.write(fs, "a.sst", value(1, 9000));
    }
    disk.overwrite(0, new byte[MIB]);
    try (BlueFs fs = TestFs.mount(disk.open())) {
      assertThat(TestFs.read(fs, "a.sst")).isEqualTo(value(1, 9000));
    }
  }

  @Test
  void grownDeviceIsUsedInFullAndShrunkOneIsRefused() throws IOException {
    MemoryDisk disk = new MemoryDisk(64 * MIB, 1);
    TestFs.format(disk.open()).close();
    disk.resize(4096L * MIB);
    BlockDevice grown = disk.open();
    try (BlueFs fs = TestFs.mount(grown)) {
      assertThat(fs.space().dataAvailableBytes()).isGreaterThan(4096L * MIB * 95 / 100);
      assertThat(Labels.readCopy(grown, 1 << 30)).isEqualTo(fs.label());
    }
    disk.resize(64 * MIB);
    assertThatThrownBy(() -> TestFs.mount(disk.open())).hasMessageContaining("has shrunk");
  }

  @ParameterizedTest
  @EnumSource
  void formatRefusesAStoreUnlessForcedAndThenNothingOldComesBack(Form form) throws IOException {
    TestDisk disk = TestDisk.create(form, 24, MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      TestFs.write(fs, "old.log", value(1, 9000));
    }
    TestFs.mount(disk.open()).close();
    long writes = disk.medium().writes();
    assertThatThrownBy(() -> TestFs.format(disk.open()))
        .hasMessageContainingAll("osd.7", IDENTITY.clusterId().toString(), "--force");
    assertThat(disk.medium().writes()).isEqualTo(writes);
    try (BlueFs fs = BlueFs.format(DeviceSet.of(disk.open()), IDENTITY, true)) {
      fs.startWriting();
    }
    try (BlueFs fs = TestFs.mount(disk.open())) {
      assertThat(fs.files().list("")).isEmpty();
    }
    Labels.wipe(disk.open());
    assertThat(ForeignData.describe(disk.open())).isEmpty();
    assertThatThrownBy(() -> TestFs.mount(disk.open()))
        .hasMessageContaining("has no Lazuli label: it is blank");
  }

  @Test
  void formatNamesForeignData() throws IOException {
    MemoryDisk ext = new MemoryDisk(32 * MIB, 1);
    ext.overwrite(1080, new byte[] {0x53, (byte) 0xef});
    assertThatThrownBy(() -> TestFs.format(ext.open()))
        .hasMessageContaining("holds an ext file system");
    MemoryDisk raid = new MemoryDisk(32 * MIB, 1);
    raid.flipBit(32 * MIB - 8192);
    assertThatThrownBy(() -> TestFs.format(raid.open()))
        .hasMessageContaining("holds unknown data near byte");
    BlockDevice zoned = TestDisk.create(Form.ZNS, 24, MIB, 1).open();
    zoned.write(9 * MIB, Unpooled.wrappedBuffer(new byte[BLOCK_BYTES]));
    assertThatThrownBy(() -> TestFs.format(zoned))
        .hasMessageContaining("holds unknown data in zone 9");
  }

  @Test
  void formatRefusesAnUnfitDeviceWithTheNumbers() {
    assertThatThrownBy(() -> TestFs.format(new MemoryDisk(MIB, 1).open()))
        .hasMessageContainingAll("1048576 bytes", "needs 16777216");
    assertThatThrownBy(() -> TestFs.format(TestDisk.create(Form.ZNS, 18, MIB, 1).open()))
        .hasMessageContainingAll("has 15 usable", "needs 16");
    assertThatThrownBy(
            () ->
                TestFs.format(
                    TestDisk.create(new EmulatedLayout(64, MIB, MIB, 0, 4, false), 1).open()))
        .hasMessageContainingAll("allows 4 open or active", "needs 8");
  }

  @ParameterizedTest
  @EnumSource
  void changedPropertiesAreOldOrNewAfterAPowerCut(Form form) throws IOException {
    Set<Map<String, String>> seen = new HashSet<>();
    for (int writes = 0; writes < 30; writes++) {
      TestDisk disk = TestDisk.create(form, 24, MIB, writes);
      try (BlueFs fs = TestFs.format(disk.open())) {
        disk.medium().cutPowerAfterWrites(writes);
        fs.setProperties(Map.of("ключ", "new"));
      } catch (IOException e) {
        assertThat(e).hasMessageContaining("power");
      }
      disk.medium().cutPower();
      try (BlueFs fs = TestFs.mount(disk.open())) {
        seen.add(fs.label().identity().properties());
      }
    }
    assertThat(seen).containsExactlyInAnyOrder(IDENTITY.properties(), Map.of("ключ", "new"));
  }

  @Test
  void newerFormatIsRefusedUntouched() throws IOException {
    MemoryDisk disk = new MemoryDisk(32 * MIB, 1);
    TestFs.format(disk.open()).close();
    disk.overwrite(0, SealedBlock.of("label", "LAZULI\0\0", 2).seal(body -> {}).array());
    long writes = disk.writes();
    assertThatThrownBy(() -> TestFs.mount(disk.open())).hasMessageContaining("has format 2");
    assertThat(disk.writes()).isEqualTo(writes);
  }

  @Test
  void mountRefusesAMissingSwappedOrForeignCompanion() throws IOException {
    List<MemoryDisk> disks = Stream.generate(() -> new MemoryDisk(32 * MIB, 1)).limit(4).toList();
    for (int first : new int[] {0, 2}) {
      try (BlueFs fs =
          BlueFs.format(
              new DeviceSet(disks.get(first).open(), disks.get(first + 1).open(), null),
              IDENTITY,
              false)) {
        fs.startWriting();
      }
    }
    assertThatThrownBy(() -> TestFs.mount(disks.get(0).open())).hasMessageContaining("--db-device");
    assertThatThrownBy(() -> TestFs.mount(disks.get(1).open()))
        .hasMessageContaining("but the db device of osd.7");
    assertThatThrownBy(
            () -> BlueFs.mount(new DeviceSet(disks.get(0).open(), disks.get(3).open(), null)))
        .hasMessageContaining("is not this store's DB device");
  }
}
