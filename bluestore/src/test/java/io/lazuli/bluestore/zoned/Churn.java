package io.lazuli.bluestore.zoned;

import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.readAll;
import static io.lazuli.bluestore.model.Stores.writing;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.model.Stores;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** Random overwrites of 16 KiB slots in objects of 256 KiB, remembering what each slot may hold. */
final class Churn {
  static final int SLOT_BYTES = 16 << 10;
  private static final int SLOTS_PER_OBJECT = 16;
  private static final int WRITES_IN_FLIGHT = 8;

  private final SplittableRandom random;
  private final int[] acknowledged;
  private final int[] submitted;

  Churn(long bytes, long seed) {
    random = new SplittableRandom(seed);
    acknowledged = new int[(int) (bytes / SLOT_BYTES / SLOTS_PER_OBJECT) * SLOTS_PER_OBJECT];
    submitted = new int[acknowledged.length];
  }

  long bytes() {
    return (long) acknowledged.length * SLOT_BYTES;
  }

  void fill(ObjectStore store) {
    write(store, IntStream.range(0, acknowledged.length));
  }

  void overwrite(ObjectStore store, long bytes) {
    write(store, random.ints(bytes / SLOT_BYTES, 0, acknowledged.length));
  }

  private void write(ObjectStore store, IntStream slots) {
    Deque<CompletableFuture<Void>> inFlight = new ArrayDeque<>();
    try {
      slots.forEach(
          slot -> {
            int version = ++submitted[slot];
            Transaction write = writing(objectOf(slot), offsetOf(slot), contents(slot, version));
            inFlight.add(
                store
                    .commit(write)
                    .thenRun(() -> acknowledged[slot] = Math.max(acknowledged[slot], version)));
            if (inFlight.size() == WRITES_IN_FLIGHT) {
              inFlight.remove().join();
            }
          });
    } finally {
      CompletableFuture.allOf(inFlight.toArray(CompletableFuture[]::new)).join();
    }
  }

  /** Every slot must hold its acknowledged version, or a later one that was submitted. */
  void verify(ObjectStore store) {
    byte[] whole = null;
    for (int slot = 0; slot < acknowledged.length; slot++) {
      whole = offsetOf(slot) == 0 ? readAll(store, objectOf(slot)) : whole;
      byte[] found = Arrays.copyOfRange(whole, offsetOf(slot), offsetOf(slot) + SLOT_BYTES);
      int version = ByteBuffer.wrap(found).getInt();
      assertThat(version)
          .as("version of slot %d", slot)
          .isBetween(acknowledged[slot], submitted[slot]);
      assertThat(Arrays.equals(found, contents(slot, version)))
          .as("slot %d is whole", slot)
          .isTrue();
      acknowledged[slot] = version;
    }
  }

  /** Reads one slot while it may be being overwritten and moved. */
  void readAnySlot(ObjectStore store, Random chooser) {
    int slot = chooser.nextInt(acknowledged.length);
    byte[] found = Stores.bytes(store.readUncached(objectOf(slot), offsetOf(slot), SLOT_BYTES));
    assertThat(Arrays.equals(found, contents(slot, ByteBuffer.wrap(found).getInt()))).isTrue();
  }

  void removeAll(ObjectStore store) {
    for (int slot = 0; slot < acknowledged.length; slot += SLOTS_PER_OBJECT) {
      store.commit(new Transaction().remove(objectOf(slot))).join();
    }
  }

  private static ObjectId objectOf(int slot) {
    return object("churn" + slot / SLOTS_PER_OBJECT);
  }

  private static int offsetOf(int slot) {
    return slot % SLOTS_PER_OBJECT * SLOT_BYTES;
  }

  private static byte[] contents(int slot, int version) {
    return ByteBuffer.wrap(randomBytes((long) slot << 32 | version, SLOT_BYTES))
        .putInt(version)
        .array();
  }
}
