package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.model.Stores.bytes;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.readAll;
import static io.lazuli.bluestore.model.Stores.refusal;
import static io.lazuli.bluestore.model.Stores.writing;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.StoreUsage;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.fsck.FsckReport;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.metadata.Keys;
import io.lazuli.bluestore.metadata.ObjectKeys;
import io.lazuli.bluestore.metadata.OmapKeys;
import io.lazuli.bluestore.metadata.Onode;
import io.lazuli.bluestore.metadata.References;
import io.lazuli.bluestore.metadata.UsageTable;
import io.lazuli.device.Extent;
import io.lazuli.device.MemoryDisk;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DamageTest {
  private static final byte[] DATA = randomBytes(1, 64 << 10);
  private static final ObjectId A = object("a");

  private final MemoryDisk disk = new MemoryDisk(256 << 20, 1);

  @BeforeEach
  void storeAnObjectWithAClone() throws IOException {
    try (BlueStore store = TestStores.withPool(disk.open())) {
      store.commit(writing(A, 0, DATA).cloneObject(A, A.withSnapshot(1))).join();
      store.commit(writing(object("b"), 0, randomBytes(2, 8192))).join();
    }
  }

  @Test
  void aFlippedBitFailsThatReadAloneAndTheObjectCanBeReplaced() throws IOException {
    disk.flipBit(addressOfData() + 5000);
    try (BlueStore store = TestStores.open(disk.open())) {
      assertThatThrownBy(() -> readAll(store, A)).hasMessageContaining("fails its checksum");
      assertThat(refusal(() -> store.read(A, 4096, 1).join())).isEqualTo(Reason.DAMAGED);
      assertThat(refusal(() -> store.commit(writing(A, 4100, new byte[1])).join()))
          .isEqualTo(Reason.DAMAGED);
      assertThat(bytes(store.read(A, 0, 4096))).isEqualTo(Arrays.copyOf(DATA, 4096));
      assertThat(readAll(store, object("b"))).isEqualTo(randomBytes(2, 8192));
      store.commit(writing(A, 0, DATA)).join();
      assertThat(readAll(store, A)).isEqualTo(DATA);
    }
    FsckReport report = TestStores.fsck(disk.open(), true);
    assertThat(report.remaining()).isEqualTo(1);
    assertThat(report.findings().get(0).description()).startsWith(A.withSnapshot(1).toString());
  }

  @Test
  void withItsFirstBlockZeroedAStoreMountsAndMendsIt() throws IOException {
    disk.overwrite(0, new byte[4096]);
    try (BlueStore store = TestStores.open(disk.open())) {
      assertThat(readAll(store, A)).isEqualTo(DATA);
    }
    assertThat(disk.peek(0, 4096)).isNotEqualTo(new byte[4096]);
    assertThat(TestStores.fsck(disk.open(), false).isClean()).isTrue();
  }

  @Test
  void fsckFindsWrongAccountingWithoutWritingAndRepairMendsIt() throws IOException {
    long address = addressOfData();
    try (Mount mount = TestStores.mount(disk.open())) {
      Batch batch = new Batch();
      batch.delete(Column.EXTENTS, References.key(A.hash(), address >> References.REGION_SHIFT));
      batch.put(Column.OMAP, new OmapKeys(999, false).header(), Bytes.of("stray"));
      UsageTable.load(mount.database()).set(1, new StoreUsage.Pool(9, 9, 9, 9, 9, 9), batch);
      mount
          .space()
          .commit(batch, List.of(new Extent(200 << 20, 8192)), List.of(new Extent(address, 4096)));
      mount.startWriting();
    }
    long writes = disk.writes();
    FsckReport found = TestStores.fsck(disk.open(), false);
    assertThat(disk.writes()).isEqualTo(writes);
    assertThat(found.remaining()).isEqualTo(5);
    assertThat(found.findings().toString())
        .contains("no object refers", "not allocated", "reference counts", "usage", "serial 999");
    assertThat(TestStores.fsck(disk.open(), true).mended()).isEqualTo(5);
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      store.commit(new Transaction().remove(A)).join();
      assertThat(readAll(store, A.withSnapshot(1))).isEqualTo(DATA);
    }
  }

  @Test
  void anUnreadableRecordIsNamedAndItsBlocksAreNotGivenAway() throws IOException {
    overwriteRecord(Column.OBJECTS, ObjectKeys.encode(object("b")), new byte[] {1, 0x20, 3});
    FsckReport report = TestStores.fsck(disk.open(), true);
    assertThat(report.mended()).isZero();
    assertThat(report.findings().get(0).description()).contains(":b:head", "ends early");
    assertThat(report.undecodable()).containsExactly(object("b"));
    try (BlueStore store = TestStores.open(disk.open())) {
      assertThat(refusal(() -> store.stat(object("b")))).isEqualTo(Reason.DAMAGED);
      assertThat(readAll(store, A)).isEqualTo(DATA);
    }
  }

  @Test
  void anObjectWithAnUnreadableRecordCanBeReplacedAndRepairWinsItsSpaceBack() throws IOException {
    overwriteRecord(Column.OBJECTS, ObjectKeys.encode(A), new byte[] {1, 0x20, 3});
    ObjectId pushed = A.withKind(ObjectId.Kind.TEMPORARY);
    try (BlueStore store = TestStores.open(disk.open())) {
      assertThat(refusal(() -> store.commit(writing(A, 0, DATA)).join())).isEqualTo(Reason.DAMAGED);
      store.commit(writing(pushed, 0, DATA).rename(pushed, A)).join();
      store.commit(new Transaction().remove(A.withSnapshot(1))).join();
    }
    repairAndExpectAllocated(DATA.length + 8192);
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      assertThat(readAll(store, A)).isEqualTo(DATA);
    }
  }

  @Test
  void anObjectWithAnUnreadableExtentMapCanBeRemoved() throws IOException {
    ObjectId large = object("large");
    try (BlueStore store = TestStores.open(disk.open())) {
      store.commit(writing(large, 0, randomBytes(3, 1 << 20))).join();
    }
    long serial;
    try (Mount mount = TestStores.mount(disk.open())) {
      serial = Onode.decode(mount.database().get(Column.OBJECTS, ObjectKeys.encode(large))).serial;
    }
    overwriteRecord(Column.EXTENTS, Keys.shard(serial, 2), new byte[] {1, 0x7f});
    try (BlueStore store = TestStores.open(disk.open())) {
      store.commit(new Transaction().remove(large)).join();
      assertThat(store.stat(large)).isNull();
    }
    repairAndExpectAllocated(DATA.length + 8192);
  }

  @Test
  void repairDeletesAKeyThatNamesNoObject() throws IOException {
    byte[] key = ObjectKeys.encode(A).array();
    overwriteRecord(Column.OBJECTS, Bytes.wrap(Arrays.copyOf(key, key.length - 1)), new byte[] {1});
    repairAndExpectAllocated(DATA.length + 8192);
  }

  @Test
  void anUnreadableUsageRecordIsCountedAgainByRepair() throws IOException {
    overwriteRecord(Column.STORE, Keys.USAGE.of(1), new byte[] {1, 2});
    assertThatThrownBy(() -> TestStores.open(disk.open()))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll("a pool's usage", "fsck --repair");
    repairAndExpectAllocated(DATA.length + 8192);
  }

  private void repairAndExpectAllocated(long bytes) throws IOException {
    FsckReport report = TestStores.fsck(disk.open(), true);
    assertThat(report.mended()).isPositive();
    assertThat(report.remaining()).isZero();
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      assertThat(TestStores.poolUsage(store).allocatedBytes()).isEqualTo(bytes);
    }
  }

  private void overwriteRecord(Column column, Bytes key, byte[] value) throws IOException {
    TestStores.overwriteRecord(disk.open(), column, key, value);
  }

  private long addressOfData() {
    long address = 0;
    while (!Arrays.equals(disk.peek(address, 16), Arrays.copyOf(DATA, 16))) {
      address += 4096;
    }
    return address;
  }
}
