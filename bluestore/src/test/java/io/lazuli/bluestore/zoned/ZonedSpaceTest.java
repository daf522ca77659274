package io.lazuli.bluestore.zoned;

import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.readAll;
import static io.lazuli.bluestore.model.Stores.refusal;
import static io.lazuli.bluestore.model.Stores.writing;
import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.bluestore.engine.TestStores;
import io.lazuli.device.Eventually;
import io.lazuli.zoned.FlakyZones;
import io.lazuli.zoned.TestDisk;
import io.lazuli.zoned.TestDisk.Form;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZonedDevice;
import io.lazuli.zoned.emulator.EmulatedLayout;
import io.lazuli.zoned.emulator.EmulatedZonedDevice;
import io.lazuli.zoned.emulator.ZoneModel;
import io.lazuli.zoned.space.ZoneBudget;
import io.lazuli.zoned.space.ZoneOwner;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ZonedSpaceTest {
  private static final int MIB = 1 << 20;

  @ParameterizedTest
  @EnumSource(names = {"ZNS", "SMR"})
  void fullStoreTakesOverwritesWhileItIsReadAndThenDeletes(Form form) throws Exception {
    TestDisk disk = TestDisk.create(form, 32, MIB, 1);
    try (BlueStore store = TestStores.withPool(disk.open())) {
      Churn churn = new Churn(store.usage().totalBytes() - MIB / 2, 1);
      churn.fill(store);
      assertThat(refusal(() -> store.commit(writing(object("more"), 0, new byte[MIB])).join()))
          .isEqualTo(Reason.NO_SPACE);
      CompletableFuture<Void> writer =
          CompletableFuture.runAsync(
              () -> churn.overwrite(store, 40 * MIB), task -> new Thread(task).start());
      for (Random random = new Random(1); !writer.isDone(); Thread.sleep(1)) {
        churn.readAnySlot(store, random);
      }
      writer.join();
      churn.verify(store);
      churn.removeAll(store);
      Eventually.holds(() -> store.usage().availableBytes() == store.usage().totalBytes());
      Eventually.holds(() -> zonesOf(store, ZoneOwner.DATA).size() <= 2);
    }
    assertThat(TestStores.fsck(disk.open(), false).findings()).isEmpty();
  }

  @Test
  void cleaningAtSeventyPercentAtMostDoublesWhatIsWritten() throws Exception {
    try (BlueStore store = TestStores.withPool(TestDisk.create(Form.ZNS, 64, MIB, 1).open())) {
      Churn churn = new Churn(store.usage().totalBytes() * 70 / 100, 1);
      churn.fill(store);
      churn.overwrite(store, 2 * churn.bytes());
      long before = space(store).movedBytes();
      churn.overwrite(store, churn.bytes());
      assertThat(space(store).movedBytes() - before).isBetween(1L, churn.bytes());
      assertThat(zonesOf(store, ZoneOwner.DATA))
          .anyMatch(ZoneUse::relocated)
          .anyMatch(use -> !use.relocated());
    }
  }

  @Test
  void idleCleanerMovesSharedDataOnce() throws Exception {
    TestDisk disk = TestDisk.create(Form.SMR, 32, MIB, 1);
    int zones = 15;
    try (BlueStore store = TestStores.withPool(disk.open())) {
      for (int i = 0; i < zones; i++) {
        store.commit(writing(object("kept" + i), 0, randomBytes(i, MIB / 8))).join();
        store.commit(writing(object("dropped" + i), 0, randomBytes(i, MIB - MIB / 8))).join();
      }
      for (int i = 0; i < zones; i++) {
        ObjectId kept = object("kept" + i);
        Transaction change = new Transaction().remove(object("dropped" + i));
        store
            .commit(
                change
                    .cloneObject(kept, kept.withSnapshot(1))
                    .cloneObject(kept, kept.withSnapshot(2)))
            .join();
      }
      Eventually.holds(() -> space(store).movedBytes() >= 3 * MIB / 8);
      long relocated =
          zonesOf(store, ZoneOwner.DATA).stream()
              .filter(ZoneUse::relocated)
              .mapToLong(ZoneUse::liveBytes)
              .sum();
      assertThat(relocated).isBetween(3L * MIB / 8, (long) zones * MIB / 8);
    }
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      for (int i = 0; i < zones; i++) {
        assertThat(readAll(store, object("kept" + i).withSnapshot(2)))
            .isEqualTo(randomBytes(i, MIB / 8));
      }
      assertThat(zonesOf(store, ZoneOwner.DATA).stream().mapToLong(ZoneUse::liveBytes).sum())
          .isEqualTo(zones * MIB / 8);
    }
  }

  @Test
  void writesGoElsewhereWhenZonesTurnReadOnly() throws Exception {
    TestDisk disk = TestDisk.create(Form.ZNS, 64, MIB, 1);
    EmulatedZonedDevice device = (EmulatedZonedDevice) disk.open();
    Churn churn = new Churn(8 * MIB, 1);
    try (BlueStore store = TestStores.withPool(device)) {
      churn.fill(store);
      churn.overwrite(store, MIB / 2);
      List<Zone> active =
          device.reportAll().stream().filter(zone -> zone.state() == Zone.State.ACTIVE).toList();
      assertThat(active).hasSizeGreaterThanOrEqualTo(3);
      active.forEach(zone -> device.degrade(zone.index(), Zone.State.READ_ONLY));
      device.degrade(
          device.reportAll().stream()
              .filter(zone -> zone.state() == Zone.State.EMPTY)
              .findFirst()
              .orElseThrow()
              .index(),
          Zone.State.OFFLINE);
      churn.overwrite(store, 70 * MIB);
      churn.verify(store);
    }
    disk.medium().cutPower();
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      churn.verify(store);
      churn.overwrite(store, MIB);
    }
  }

  @Test
  void failedWritesLoseNothing() throws Exception {
    TestDisk disk = TestDisk.create(Form.SMR, 48, MIB, 1);
    EmulatedZonedDevice device = (EmulatedZonedDevice) disk.open();
    FlakyZones flaky = new FlakyZones(device, 97);
    Churn churn = new Churn(8 * MIB, 1);
    try (BlueStore store = TestStores.withPool(flaky)) {
      flaky.start();
      churn.fill(store);
      churn.overwrite(store, 50 * MIB);
      assertThat(flaky.failures()).isGreaterThan(5);
    }
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      churn.verify(store);
    }
  }

  @Test
  void pointerBehindIsReportedAndFailsOnlyTheReadsOfItsZone() throws Exception {
    TestDisk disk = TestDisk.create(Form.SMR, 32, MIB, 1);
    int lost;
    try (BlueStore store = TestStores.withPool(disk.open())) {
      store.commit(writing(object("lost"), 0, randomBytes(1, MIB))).join();
      lost = zonesOf(store, ZoneOwner.DATA).get(0).zone().index();
      store.commit(writing(object("kept"), 0, randomBytes(2, MIB))).join();
    }
    ((ZonedDevice) disk.open()).reset(lost);
    assertThat(TestStores.fsck(disk.open(), false).findings().toString())
        .contains("zone " + lost + " has lost object data");
    try (BlueStore store = TestStores.open(disk.open())) {
      assertThat(refusal(() -> readAll(store, object("lost")))).isEqualTo(Reason.DAMAGED);
      assertThat(readAll(store, object("kept"))).isEqualTo(randomBytes(2, MIB));
      store.commit(writing(object("lost"), 0, randomBytes(3, MIB))).join();
    }
    assertThat(TestStores.fsck(disk.open(), false).findings()).isEmpty();
  }

  @Test
  void restartsUseUpNeitherZonesNorTheActiveLimit() throws Exception {
    TestDisk disk =
        TestDisk.create(new EmulatedLayout(20, MIB, MIB, 0, ZoneBudget.MIN_ACTIVE_ZONES, false), 1);
    TestStores.withPool(disk.open()).close();
    for (int i = 0; i < 25; i++) {
      ZonedDevice device = (ZonedDevice) disk.open();
      // What a crash leaves when it comes between the first write to a zone and the commit.
      for (Zone zone : device.reportAll()) {
        if (zone.state() == Zone.State.EMPTY
            && device.reportAll().stream()
                    .filter(other -> other.state() == Zone.State.ACTIVE)
                    .count()
                < ZoneBudget.MIN_ACTIVE_ZONES) {
          device.write(zone.start(), Unpooled.wrappedBuffer(randomBytes(i, BLOCK_BYTES)));
        }
      }
      try (BlueStore store = TestStores.open(device)) {
        store.commit(writing(object("o" + i), 0, randomBytes(i, 20_000))).join();
        assertThat(zonesOf(store, ZoneOwner.DATA)).hasSize(1);
        assertThat(readAll(store, object("o0"))).isEqualTo(randomBytes(0, 20_000));
      }
    }
  }

  @Test
  void twentyTebibyteDiskMountsAndRuns() throws Exception {
    TestDisk disk = TestDisk.create(ZoneModel.SMR.layout(20L << 40), 1);
    Churn churn = new Churn(2 * MIB, 1);
    try (BlueStore store = TestStores.withPool(disk.open())) {
      assertThat(store.usage().totalBytes()).isGreaterThan((20L << 40) * 85 / 100);
      churn.fill(store);
    }
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      churn.verify(store);
    }
  }

  private static ZonedSpace space(BlueStore store) {
    return store.zonedSpace().orElseThrow();
  }

  private static List<ZoneUse> zonesOf(BlueStore store, ZoneOwner owner) {
    try {
      return space(store).zoneMap().stream().filter(use -> use.owner() == owner).toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
