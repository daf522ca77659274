package io.lazuli.bluefs;

import static io.lazuli.bluefs.TestDatabase.value;
import static io.lazuli.bluefs.TestFs.MIB;
import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.bluefs.file.ReadableFile;
import io.lazuli.bluefs.file.WritableFile;
import io.lazuli.device.DamageException;
import io.lazuli.device.Eventually;
import io.lazuli.device.MemoryDisk;
import io.lazuli.zoned.TestDisk;
import io.lazuli.zoned.TestDisk.Form;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class JournalTest {
  @ParameterizedTest
  @EnumSource
  void journalAndSpaceStayBoundedUnderEndlessChanges(Form form) throws IOException {
    try (BlueFs fs = TestFs.format(TestDisk.create(form, 24, MIB, 1).open())) {
      for (int i = 0; i < 3000; i++) {
        TestFs.write(fs, i % 2 == 0 ? "a.sst" : "a.log", value(i, 9000));
        assertThat(fs.usage().journalBytes()).isLessThanOrEqualTo(MIB + BLOCK_BYTES);
        assertThat(fs.usage().mainBytes()).isLessThanOrEqualTo(4L * MIB);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void syncedFileSurvivesPowerCutDuringJournalCompaction(Form form) throws IOException {
    int compactions = 0;
    for (int trial = 0; trial < 60; trial++) {
      TestDisk disk = TestDisk.create(form, 24, MIB, trial);
      int synced = -1;
      try (BlueFs fs = TestFs.format(disk.open())) {
        while (fs.usage().journalBytes() < MIB - 200_000) {
          TestFs.write(fs, "small" + (++synced % 2), value(synced, 60_000));
        }
        disk.medium().cutPowerAfterWrites(trial % 20);
        for (long before = 0; disk.medium().isRunning(); synced++) {
          compactions += fs.usage().journalBytes() < before ? 1 : 0;
          before = fs.usage().journalBytes();
          TestFs.write(fs, "small" + ((synced + 1) % 2), value(synced + 1, 60_000));
        }
      } catch (IOException e) {
        assertThat(e).hasMessageContaining("power");
      }
      try (BlueFs fs = TestFs.mount(disk.open())) {
        assertThat(Arrays.equals(TestFs.read(fs, "small" + synced % 2), value(synced, 60_000)))
            .isTrue();
      }
    }
    assertThat(compactions).isPositive();
  }

  @Test
  void recordsOfADeletedLogAreNotReadFromItsReusedSpace() throws IOException {
    MemoryDisk disk = new MemoryDisk(32 * MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      appendSynced(fs, 20).close();
      List<Long> before = TestFs.blocksStartingWith(disk, "LZW");
      fs.files().delete("1.log");
      appendSynced(fs, 3);
      assertThat(TestFs.blocksStartingWith(disk, "LZW"))
          .as("the space is reused")
          .isEqualTo(before);
    }
    disk.cutPower();
    try (BlueFs fs = TestFs.mount(disk.open())) {
      assertThat(TestFs.read(fs, "1.log")).hasSize(300);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"LZW", "LZLJOURN"})
  void damageBeforeTheEndIsNamedInsteadOfLosingWhatFollows(String magic) throws IOException {
    MemoryDisk disk = new MemoryDisk(32 * MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      appendSynced(fs, 5);
      TestFs.write(fs, "a", value(1, 10));
      TestFs.write(fs, "b", value(1, 10));
    }
    disk.flipBit(TestFs.blocksStartingWith(disk, magic).get(1) + 50);
    assertThatThrownBy(() -> TestFs.mount(disk.open()))
        .isInstanceOf(DamageException.class)
        .hasMessageContaining("before its end");
  }

  @Test
  void damageEarlyInOneLargeAppendIsNamed() throws IOException {
    MemoryDisk disk = new MemoryDisk(64 * MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      WritableFile log = fs.files().create("1.log");
      for (int bytes : new int[] {5 * MIB, 100}) {
        log.append(ByteBuffer.wrap(value(1, bytes)));
        log.sync();
      }
    }
    disk.flipBit(TestFs.blocksStartingWith(disk, "LZW").get(0) + 50);
    assertThatThrownBy(() -> TestFs.mount(disk.open())).hasMessageContaining("before its end");
  }

  @Test
  void damageToTheLastRecordOfALogThatAnotherFollowsIsNamed() throws IOException {
    MemoryDisk disk = new MemoryDisk(32 * MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      appendSynced(fs, 3);
      WritableFile next = fs.files().create("2.log");
      next.append(ByteBuffer.wrap(value(1, 100)));
      next.sync();
    }
    disk.flipBit(TestFs.blocksStartingWith(disk, "LZW").get(2) + 50);
    assertThatThrownBy(() -> TestFs.mount(disk.open())).hasMessageContaining("before its end");
  }

  @Test
  void failedJournalWriteBeginsANewJournal() throws IOException {
    MemoryDisk disk = new MemoryDisk(32 * MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      disk.failWriteAfter(0);
      TestFs.write(fs, "a", value(1, 9000));
    }
    disk.cutPower();
    try (BlueFs fs = TestFs.mount(disk.open())) {
      assertThat(TestFs.read(fs, "a")).isEqualTo(value(1, 9000));
    }
  }

  @Test
  void deletedFileIsReadUntilItIsClosedAndThenFreed() throws IOException {
    try (BlueFs fs = TestFs.format(new MemoryDisk(32 * MIB, 1).open())) {
      TestFs.write(fs, "a.sst", value(1, 4 * MIB));
      ByteBuffer found = ByteBuffer.allocate(4 * MIB);
      try (ReadableFile file = fs.files().open("a.sst")) {
        fs.files().delete("a.sst");
        TestFs.write(fs, "b.sst", value(2, 4 * MIB));
        file.read(0, found);
        assertThat(fs.usage().mainBytes()).isGreaterThan(9L * MIB);
      }
      assertThat(found.flip()).isEqualTo(ByteBuffer.wrap(value(1, 4 * MIB)));
      assertThat(fs.usage().mainBytes()).isLessThan(6L * MIB);
    }
  }

  @Test
  void tableJustWrittenToZonesIsReadFromMemory() throws IOException {
    TestDisk disk = TestDisk.create(Form.SMR, 24, MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      TestFs.write(fs, "a.sst", value(1, 2_000_001));
      long read = disk.medium().bytesRead();
      assertThat(Arrays.equals(TestFs.read(fs, "a.sst"), value(1, 2_000_001))).isTrue();
      assertThat(disk.medium().bytesRead()).isEqualTo(read);
    }
  }

  @Test
  void survivorsAreMovedOutOfZonesWhenZonesRunShort() throws Exception {
    TestDisk disk = TestDisk.create(Form.ZNS, 24, MIB, 1);
    try (BlueFs fs = TestFs.format(disk.open())) {
      for (int i = 0; i < 60; i++) {
        TestFs.write(fs, i + ".sst", value(i, 20_000));
        TestFs.write(fs, "short.sst", value(i, 900_000));
        Eventually.holds(() -> fs.zones().freeZones() > 4);
      }
      assertThat(fs.usage().movedBytes()).isPositive();
    }
    disk.medium().cutPower();
    try (BlueFs fs = TestFs.mount(disk.open())) {
      for (int i = 0; i < 60; i++) {
        assertThat(TestFs.read(fs, i + ".sst")).isEqualTo(value(i, 20_000));
      }
    }
  }

  private static WritableFile appendSynced(BlueFs fs, int records) throws IOException {
    WritableFile log = fs.files().create("1.log");
    for (int i = 0; i < records; i++) {
      log.append(ByteBuffer.wrap(value(i, 100)));
      log.sync();
    }
    return log;
  }
}
