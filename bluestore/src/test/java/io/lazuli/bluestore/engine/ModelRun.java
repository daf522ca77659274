package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.model.Stores.assertSameContents;
import static io.lazuli.bluestore.model.Stores.assertSameObject;
import static io.lazuli.bluestore.model.Stores.bytes;
import static io.lazuli.bluestore.model.Stores.expand;
import static io.lazuli.bluestore.model.Stores.refusal;
import static io.lazuli.bluestore.model.Stores.replicated;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.bluestore.model.RandomTransactions;
import io.lazuli.zoned.TestDisk;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;

/**
 * Runs seeded transactions on the engine and on the model without waiting for commits, and compares
 * every kind of read. Reads stay in flight while later transactions overwrite what they read.
 */
public final class ModelRun {
  private record PendingRead(CompletableFuture<ByteBuf> actual, Bytes expected) {}

  private final MemoryStore model = MemoryStore.autoCommitting();
  private final Deque<PendingRead> reads = new ArrayDeque<>();
  private final RandomTransactions generator;
  private final SplittableRandom random;
  private final TestDisk disk;

  public ModelRun(TestDisk disk, long seed) {
    this.disk = disk;
    this.generator = new RandomTransactions(seed, model);
    this.random = new SplittableRandom(seed);
  }

  /** Formats the blank disk, runs the transactions, and checks again after a new mount. */
  public void run(int transactions) throws IOException {
    try (BlueStore store = TestStores.format(disk.open())) {
      apply(store, RandomTransactions.setUp());
      for (int i = 0; i < transactions; i++) {
        apply(store, generator.next());
        compareSomething(store, generator.object());
        finishReads(8);
        if (random.nextInt(50) == 0) {
          store.commit(new Transaction()).join();
        }
      }
      finishReads(0);
      assertSameContents(store, model);
    }
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      assertSameContents(store, model);
    }
  }

  private void apply(ObjectStore store, Transaction transaction) {
    Transaction copy = replicated(transaction);
    Reason expected = refusal(() -> model.submit(copy, Runnable::run, () -> {}));
    assertThat(refusal(() -> store.submit(transaction, Runnable::run, () -> {})))
        .isEqualTo(expected);
  }

  private void compareSomething(ObjectStore store, ObjectId object) {
    if (model.stat(object) == null) {
      assertThat(refusal(() -> store.read(object, 0, 1).join())).isEqualTo(Reason.NOT_FOUND);
      return;
    }
    int offset = generator.offset(object);
    int length = generator.length();
    byte[] expected = bytes(model.read(object, offset, length));
    switch (random.nextInt(20)) {
      case 0 -> assertSameObject(store, model, object);
      case 1, 2 -> compareOmap(store, object);
      case 3, 4 ->
          assertArrayEquals(
              expected,
              expand(store.readSparse(object, offset, length).join(), offset, expected.length));
      case 5 ->
          store
              .collections()
              .keySet()
              .forEach(
                  id -> assertThat(store.list(id, object, 3)).isEqualTo(model.list(id, object, 3)));
      default ->
          reads.add(new PendingRead(store.read(object, offset, length), Bytes.wrap(expected)));
    }
  }

  private void compareOmap(ObjectStore store, ObjectId object) {
    Bytes from = generator.key();
    Bytes to = random.nextBoolean() ? generator.key() : null;
    int entries = random.nextInt(5);
    int bytes = random.nextInt(300);
    assertThat(store.omapRange(object, from, to, entries, bytes))
        .isEqualTo(model.omapRange(object, from, to, entries, bytes));
    List<Bytes> keys = List.of(from, generator.key(), Bytes.of("a7"));
    assertThat(store.omapGet(object, keys)).isEqualTo(model.omapGet(object, keys));
  }

  private void finishReads(int leftInFlight) {
    while (reads.size() > leftInFlight) {
      PendingRead read = reads.removeFirst();
      assertArrayEquals(read.expected.array(), bytes(read.actual));
    }
  }
}
