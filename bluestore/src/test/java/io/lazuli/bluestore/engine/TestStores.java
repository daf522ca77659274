package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.model.Stores.refusal;
import static io.lazuli.bluestore.model.Stores.writing;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.StoreUsage;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.fsck.FsckReport;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.device.BlockDevice;
import java.io.IOException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Formats, mounts and fills stores for tests. */
public final class TestStores {
  public static final CollectionId COLLECTION = CollectionId.of(1, 0);

  /** The least there is, so that caches evict and memtables flush. */
  private static final MemoryBudget MEMORY = new MemoryBudget(MemoryBudget.MIN_BYTES);

  private TestStores() {}

  public static ObjectId object(String name) {
    return ObjectId.of(COLLECTION.pool(), name.hashCode(), name);
  }

  public static BlueStore format(BlockDevice device) throws IOException {
    return format(DeviceSet.of(device));
  }

  public static BlueStore format(DeviceSet devices) throws IOException {
    return BlueStore.format(devices, MEMORY, new StoreIdentity(new UUID(1, 1), 0, Map.of()), false);
  }

  /** Formats a store that has {@link #COLLECTION}. */
  public static BlueStore withPool(BlockDevice device) throws IOException {
    BlueStore store = format(device);
    store.commit(new Transaction().createCollection(COLLECTION, 0)).join();
    return store;
  }

  public static BlueStore open(BlockDevice device) throws IOException {
    return BlueStore.open(DeviceSet.of(device), MEMORY);
  }

  /** Mounts a store after a deep check of it as it was left, which must find nothing. */
  public static BlueStore openChecked(BlockDevice device) throws IOException {
    Mount mount = mount(device);
    assertThat(mount.check(true).report().findings()).isEmpty();
    return BlueStore.start(mount, true);
  }

  public static FsckReport fsck(BlockDevice device, boolean repair) throws IOException {
    return BlueStore.check(DeviceSet.of(device), MEMORY, true, repair);
  }

  /** Changes one record of a stopped store behind the engine's back. */
  public static void overwriteRecord(BlockDevice device, Column column, Bytes key, byte[] value)
      throws IOException {
    try (Mount mount = mount(device)) {
      Batch batch = new Batch();
      batch.put(column, key, Bytes.wrap(value));
      mount.database().write(batch);
      mount.startWriting();
    }
  }

  static Mount mount(BlockDevice device) throws IOException {
    return Mount.open(DeviceSet.of(device), MEMORY);
  }

  public static StoreUsage.Pool poolUsage(ObjectStore store) {
    return store.usage().pools().get(COLLECTION.pool());
  }

  /** Writes objects of zeros named fill0, fill1 and so on until just so many bytes are left. */
  public static void fill(ObjectStore store, int objectBytes, long leftBytes) {
    for (int i = 0; store.usage().availableBytes() > leftBytes; i++) {
      ObjectId id = object("fill" + i);
      int length = (int) Math.min(objectBytes, store.usage().availableBytes() - leftBytes);
      if (length > 0 && store.stat(id) == null) {
        assertThat(refusal(() -> store.commit(writing(id, 0, new byte[length])).join()))
            .isIn(null, Reason.NO_SPACE);
      }
    }
  }

  public static void await(BooleanSupplier condition) {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(30);
    while (!condition.getAsBoolean()) {
      assertThat(deadline - System.nanoTime()).as("time left to wait").isPositive();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }
}
