package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.engine.TestStores.COLLECTION;
import static io.lazuli.bluestore.engine.TestStores.await;
import static io.lazuli.bluestore.engine.TestStores.fill;
import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.engine.TestStores.poolUsage;
import static io.lazuli.bluestore.model.Stores.listAll;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.readAll;
import static io.lazuli.bluestore.model.Stores.refusal;
import static io.lazuli.bluestore.model.Stores.writing;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.StoreUsage;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.IoBatch;
import io.lazuli.device.MemoryDisk;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FullStoreTest {
  private static final int MIB = 1 << 20;

  @ParameterizedTest
  @CsvSource({"1, 85", "16, 95"})
  void usersDataFillsMostOfTheDeviceBeforeItCountsAsFull(long gibibytes, int percent)
      throws IOException {
    MemoryDisk disk = new MemoryDisk(gibibytes << 30, 1);
    try (BlueStore store = TestStores.withPool(forgettingLargeWrites(disk.open()))) {
      ByteBuf data = Unpooled.directBuffer(4 * MIB).writeZero(4 * MIB);
      for (int i = 0; !store.isFull(); i++) {
        store.submit(new Transaction().write(object("o" + i), 0, data), Runnable::run, () -> {});
      }
      store.commit(new Transaction()).join();
      data.release();
      assertThat(poolUsage(store).storedBytes()).isGreaterThan((gibibytes << 30) / 100 * percent);
    }
  }

  @Test
  void aFullStoreRefusesWritesButReadsDeletesAndKeepsTheOsdsOwnRecords() throws IOException {
    MemoryDisk disk = new MemoryDisk(256 * MIB, 1);
    byte[] map = randomBytes(1, 100_000);
    ObjectId internal = COLLECTION.internalObject("map");
    try (BlueStore store = TestStores.withPool(disk.open())) {
      fill(store, 4 * MIB, 0);
      StoreUsage.Pool full = poolUsage(store);
      assertThat(store.isFull()).isTrue();
      assertRefused(store, writing(object("new"), 0, new byte[4096]));
      assertRefused(store, writing(object("tiny"), 0, new byte[1]));
      assertRefused(store, new Transaction().omapSet(object("fill0"), Bytes.EMPTY, Bytes.EMPTY));
      assertRefused(store, new Transaction().omapSetHeader(object("fill0"), Bytes.of("header")));
      assertThat(poolUsage(store)).isEqualTo(full);
      store.commit(writing(internal, 0, map).omapSet(internal, Bytes.EMPTY, Bytes.EMPTY)).join();
    }
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      assertThat(readAll(store, internal)).isEqualTo(map);
      assertThat(readAll(store, object("fill0"))).hasSize(4 * MIB);
      store.submit(new Transaction().remove(object("fill0")), Runnable::run, () -> {});
      store.commit(writing(object("new"), 0, new byte[2 * MIB])).join();
    }
  }

  @Test
  void aFullStoreWithOnlyScatteredHolesMountsCompactsAndDeletes() throws IOException {
    MemoryDisk disk = new MemoryDisk(256 * MIB, 1);
    BlueStore filled = TestStores.withPool(disk.open());
    // Data moves through the whole device, the reserve included, and leaves every other block free.
    for (int i = 0; filled.usage().availableBytes() >= MIB; i++) {
      Transaction comb = writing(object("o" + i), 0, new byte[MIB]);
      for (int offset = 0; offset < MIB; offset += 8192) {
        comb.zero(object("o" + i), offset, 4096);
      }
      filled.commit(comb).join();
    }
    fill(filled, 64 << 10, 0);
    disk.cutPower();
    filled.close();
    ObjectId log = COLLECTION.internalObject("log");
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      // More metadata than the whole reserve passes through, which takes flushes and compactions.
      for (int i = 0; i < 1500; i++) {
        Bytes value = Bytes.wrap(randomBytes(i, 64 << 10));
        store.commit(new Transaction().omapSet(log, Bytes.of("key" + i % 20), value)).join();
      }
      listAll(store).forEach(id -> store.commit(new Transaction().remove(id)).join());
      assertThat(store.usage().pools()).isEmpty();
      assertThat(store.isFull()).isFalse();
    }
    TestStores.openChecked(disk.open()).close();
  }

  @Test
  void aStoreFilledWithOmapAloneGetsItsSpaceBack() throws IOException {
    MemoryDisk disk = new MemoryDisk(256 * MIB, 1);
    try (BlueStore store = TestStores.withPool(disk.open())) {
      Reason refused = null;
      for (int i = 0; refused == null; i++) {
        Transaction add =
            new Transaction()
                .omapSet(
                    object("o" + i / 16),
                    Bytes.of("key" + i),
                    Bytes.wrap(randomBytes(i, 64 << 10)));
        refused = refusal(() -> store.commit(add).join());
      }
      assertThat(refused).isEqualTo(Reason.NO_SPACE);
    }
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      listAll(store).forEach(id -> store.commit(new Transaction().remove(id)).join());
      await(() -> store.usage().availableBytes() > 128 * MIB);
    }
  }

  @Test
  void aCloneWhoseOmapCouldNotBeFlushedIsRefusedAndTheStoreStartsAgain() throws IOException {
    MemoryDisk disk = new MemoryDisk(256 * MIB, 1);
    ObjectId index = object("index");
    try (BlueStore store = TestStores.withPool(disk.open())) {
      for (int i = 0; i < 480; i++) {
        Bytes value = Bytes.wrap(randomBytes(i, 64 << 10));
        store.commit(new Transaction().omapSet(index, Bytes.of("key" + i), value)).join();
      }
    }
    try (BlueStore store = TestStores.open(disk.open())) {
      fill(store, 4 * MIB, 0);
      assertRefused(store, new Transaction().cloneObject(index, index.withSnapshot(1)));
    }
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      store.commit(new Transaction().remove(index)).join();
    }
  }

  @Test
  void aGrownDeviceIsUsedInFullAtTheNextMount() throws IOException {
    MemoryDisk disk = new MemoryDisk(256 * MIB, 1);
    long before;
    try (BlueStore store = TestStores.withPool(forgettingLargeWrites(disk.open()))) {
      fill(store, 4 * MIB, 0);
      before = poolUsage(store).storedBytes();
    }
    disk.resize(512 * MIB);
    try (BlueStore store = TestStores.open(forgettingLargeWrites(disk.open()))) {
      fill(store, 4 * MIB, 0);
      assertThat(poolUsage(store).storedBytes() - before).isGreaterThan(200L * MIB);
    }
  }

  @Test
  void metadataSpillsFromFullDbAndWalDevicesAndSurvivesAPowerCut() throws IOException {
    List<MemoryDisk> disks =
        List.of(
            new MemoryDisk(256 * MIB, 1), new MemoryDisk(16 * MIB, 2), new MemoryDisk(16 * MIB, 3));
    BlueStore store = TestStores.format(open(disks));
    store.commit(new Transaction().createCollection(COLLECTION, 0)).join();
    for (int i = 0; i < 600; i++) {
      Bytes value = Bytes.wrap(randomBytes(i, 64 << 10));
      store.commit(new Transaction().omapSetHeader(object("o" + i), value)).join();
    }
    await(() -> store.fileSystem().usage().spilledBytes() > 0);
    disks.forEach(MemoryDisk::cutPower);
    store.close();
    try (BlueStore mounted = BlueStore.open(open(disks), MemoryBudget.DEFAULT)) {
      for (int i = 0; i < 600; i++) {
        assertThat(mounted.omapHeader(object("o" + i)).equals(Bytes.wrap(randomBytes(i, 64 << 10))))
            .isTrue();
      }
    }
  }

  private static DeviceSet open(List<MemoryDisk> disks) {
    return new DeviceSet(disks.get(0).open(), disks.get(1).open(), disks.get(2).open());
  }

  private static void assertRefused(BlueStore store, Transaction transaction) {
    assertThat(refusal(() -> store.commit(transaction).join())).isEqualTo(Reason.NO_SPACE);
  }

  /** Spares the memory for data that the test never reads back. */
  private static BlockDevice forgettingLargeWrites(BlockDevice device) {
    return new InterceptedDevice(device) {
      @Override
      public CompletableFuture<Void> submit(IoBatch batch) {
        if (!batch.requests().stream().allMatch(FullStoreTest::isLargeWriteOfZeros)) {
          return super.submit(batch);
        }
        batch.release();
        return CompletableFuture.completedFuture(null);
      }
    };
  }

  private static boolean isLargeWriteOfZeros(IoBatch.Request request) {
    return request.isWrite()
        && request.length() >= MIB
        && request.buffer().slice(0, 4096).equals(Unpooled.wrappedBuffer(new byte[4096]));
  }
}
