package io.lazuli.bluefs;

import static io.lazuli.bluefs.TestDatabase.value;
import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.device.DamageException;
import io.lazuli.device.Eventually;
import io.lazuli.device.Extent;
import io.lazuli.device.MemoryDisk;
import io.lazuli.zoned.TestDisk;
import io.lazuli.zoned.TestDisk.Form;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.rocksdb.RocksDBException;

class RocksDbOnBlueFsTest {
  private static final int MIB = 1 << 20;
  private static final int CUTS = Integer.getInteger("lazuli.cuts", 40);
  private static final long SEED = Long.getLong("lazuli.seed", 1);

  @Test
  void databaseLivesWhollyOnTheRawDevice(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("block");
    try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
      sparse.setLength(64 * MIB);
    }
    try (DeviceSet devices = DeviceSet.open(file, null, null);
        TestDatabase database = TestDatabase.format(devices)) {
      for (int key = 0; key < 100; key++) {
        database.put(key, value(key, 20_000));
      }
      database.compact();
      database.put(100, value(100, 3 * MIB));
      assertThat(database.fs.files().list("db"))
          .contains("CURRENT")
          .anyMatch(name -> name.endsWith(".sst"))
          .anyMatch(name -> name.endsWith(".log"));
    }
    try (DeviceSet devices = DeviceSet.open(file, null, null);
        TestDatabase database = TestDatabase.mount(devices)) {
      for (int key = 0; key < 100; key++) {
        assertThat(database.get(key)).isEqualTo(value(key, 20_000));
      }
      assertThat(database.get(100)).isEqualTo(value(100, 3 * MIB));
    }
    assertThat(folder.toFile().list()).containsExactly("block");
  }

  @Test
  void syncedPutIsOneWriteAndOneFlush() throws Exception {
    MemoryDisk disk = new MemoryDisk(256 * MIB, 1);
    try (TestDatabase database = TestDatabase.format(DeviceSet.of(disk.open()))) {
      database.put(0, value(0, 100));
      long writes = disk.writes();
      long flushes = disk.flushes();
      for (int key = 0; key < 50; key++) {
        database.put(key, value(key, 100));
      }
      assertThat(disk.writes() - writes).isEqualTo(50);
      assertThat(disk.flushes() - flushes).isEqualTo(50);
    }
  }

  @ParameterizedTest
  @EnumSource
  void mountThatDoesNotStartWritesNothing(Form form) throws Exception {
    TestDisk disk = TestDisk.create(form, 48, MIB, 1);
    try (TestDatabase database = TestDatabase.format(DeviceSet.of(disk.open()))) {
      database.put(1, value(1, 5000));
    }
    long writes = disk.medium().writes();
    try (TestDatabase database = TestDatabase.open(BlueFs.mount(DeviceSet.of(disk.open())), MIB)) {
      assertThat(database.get(1)).isEqualTo(value(1, 5000));
      database.put(2, value(2, 5000));
      database.compact();
    }
    assertThat(disk.medium().writes()).isEqualTo(writes);
  }

  @ParameterizedTest
  @EnumSource
  void paddingOfTinySyncsCannotFillTheDevice(Form form) throws Exception {
    TestDisk disk = TestDisk.create(form, 24, MIB, 1);
    try (TestDatabase database =
        TestDatabase.start(
            BlueFs.format(DeviceSet.of(disk.open()), TestDatabase.IDENTITY, false), 64 * MIB)) {
      for (int i = 0; i < 10_000; i++) {
        database.put(i % 100, value(i, 8));
      }
      assertThat(disk.medium().bytesWritten()).isGreaterThan(36L * MIB);
      assertThat(database.fs.usage().mainBytes()).isLessThan(10L * MIB);
    }
  }

  @ParameterizedTest
  @EnumSource
  void acknowledgedPutsSurvivePowerCutsAtAnyWrite(Form form) throws Exception {
    TestDisk disk = TestDisk.create(form, 32, MIB, SEED);
    TestDatabase.format(DeviceSet.of(disk.open())).close();
    Random random = new Random(SEED);
    Map<Integer, byte[]> acknowledged = new HashMap<>();
    Map<Integer, byte[]> inDoubt = new HashMap<>();
    List<CompletableFuture<Void>> closing = new ArrayList<>();
    for (int cut = 0; cut < CUTS; cut++) {
      disk.medium().cutPowerAfterWrites(random.nextInt(random.nextInt(3) == 0 ? 25 : 400));
      boolean flushFails = random.nextInt(8) == 0;
      TestDatabase database = null;
      try {
        database = TestDatabase.mount(DeviceSet.of(disk.open()));
        verify(database, acknowledged, inDoubt);
        while (true) {
          int key = random.nextInt(100);
          inDoubt.put(
              key,
              value(random.nextLong(), random.nextInt(random.nextInt(10) == 0 ? 100_000 : 10_000)));
          if (flushFails && random.nextInt(20) == 0) {
            disk.medium().failNextFlush();
          }
          database.put(key, inDoubt.get(key));
          acknowledged.put(key, inDoubt.remove(key));
        }
      } catch (IOException | RocksDBException e) {
        assertThat(e).isNotInstanceOf(DamageException.class);
        if (disk.medium().isRunning()) {
          assertThat(e).hasStackTraceContaining("flush");
        }
      }
      disk.medium().cutPower();
      if (database != null) {
        closing.add(database.closeInBackground());
      }
    }
    closing.forEach(CompletableFuture::join);
    try (TestDatabase database = TestDatabase.mount(DeviceSet.of(disk.open()))) {
      verify(database, acknowledged, inDoubt);
      assertThat(acknowledged).hasSizeGreaterThan(50);
    }
  }

  private static void verify(
      TestDatabase database, Map<Integer, byte[]> acknowledged, Map<Integer, byte[]> inDoubt)
      throws RocksDBException {
    for (int key = 0; key < 100; key++) {
      byte[] found = database.get(key);
      if (found != null && Arrays.equals(found, inDoubt.get(key))) {
        acknowledged.put(key, found);
      }
      assertThat(Arrays.equals(found, acknowledged.get(key))).as("key %d", key).isTrue();
    }
    inDoubt.clear();
  }

  @Test
  void fullDeviceWithOnlyScatteredHolesMountsCompactsAndDeletes() throws Exception {
    MemoryDisk disk = new MemoryDisk(64 * MIB, 1);
    List<Extent> data = new ArrayList<>();
    for (int round = 0; round < 3; round++) {
      DeviceSet devices = DeviceSet.of(disk.open());
      BlueFs fs =
          round == 0 ? BlueFs.format(devices, TestDatabase.IDENTITY, false) : BlueFs.mount(devices);
      try (TestDatabase database = TestDatabase.open(fs, 256 << 10)) {
        assertThat(data).allMatch(fs.space()::markUsed);
        for (long offset = 0; round == 0 && offset < 64 * MIB; offset += 4 * BLOCK_BYTES) {
          Extent threeOfFour = new Extent(offset, 3 * BLOCK_BYTES);
          if (fs.usedExtents().stream().noneMatch(threeOfFour::overlaps)
              && fs.space().markUsed(threeOfFour)) {
            data.add(threeOfFour);
          }
        }
        fs.startWriting();
        assertThat(fs.space().dataAvailableBytes()).isLessThan(MIB);
        assertThat(database.get(99)).isEqualTo(round == 0 ? null : value(round * 500 - 1, 20_000));
        for (int i = round * 500; i < (round + 1) * 500; i++) {
          database.put(i % 100, value(i, 20_000));
        }
        database.delete(0);
        database.compact();
        assertThat(database.get(0)).isNull();
        assertThat(fs.check()).isEmpty();
      }
      disk.cutPower();
    }
  }

  @Test
  void metadataSpillsToTheMainDeviceAndMovesBack() throws Exception {
    MemoryDisk main = new MemoryDisk(256 * MIB, 1);
    MemoryDisk db = new MemoryDisk(16 * MIB, 2);
    MemoryDisk wal = new MemoryDisk(16 * MIB, 3);
    try (TestDatabase database =
        TestDatabase.format(new DeviceSet(main.open(), db.open(), wal.open()))) {
      for (int key = 0; key < 50; key++) {
        database.put(key, value(key, 100_000));
      }
      assertThat(database.fs.usage().spilledBytes()).isZero();
      assertThat(wal.bytesWritten()).isGreaterThan(5_000_000);
      for (int key = 50; key < 240; key++) {
        database.put(key, value(key, 100_000));
      }
      assertThat(database.fs.usage().spilledBytes()).isPositive();
    }
    List.of(main, db, wal).forEach(MemoryDisk::cutPower);
    try (TestDatabase database =
        TestDatabase.mount(new DeviceSet(main.open(), db.open(), wal.open()))) {
      for (int key = 0; key < 240; key++) {
        assertThat(Arrays.equals(database.get(key), value(key, 100_000))).isTrue();
      }
      for (int key = 0; key < 200; key++) {
        database.delete(key);
      }
      database.compact();
      Eventually.holds(() -> database.fs.usage().spilledBytes() == 0);
      assertThat(database.get(239)).isEqualTo(value(239, 100_000));
    }
  }
}
