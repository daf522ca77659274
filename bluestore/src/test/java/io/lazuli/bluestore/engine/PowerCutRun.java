package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.model.Stores.assertSameContents;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.refusal;
import static io.lazuli.bluestore.model.Stores.replicated;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.bluestore.model.RandomTransactions;
import io.lazuli.zoned.TestDisk;
import java.io.IOException;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Cuts the power under seeded transactions, again and again on one disk, and during mounts too.
 * Each transaction also stores its number. After a cut, deep fsck must be clean, that number must
 * be no lower than the last one acknowledged, and the store must equal the model at that number.
 */
public final class PowerCutRun {
  private static final ObjectId MARKER = CollectionId.META.internalObject("number");

  private final MemoryStore model = new MemoryStore();
  private final AtomicLong acknowledged = new AtomicLong();
  private final RandomTransactions generator;
  private final SplittableRandom random;
  private final TestDisk disk;
  private long accepted;
  private int cuts;

  public PowerCutRun(TestDisk disk, long seed) {
    this.disk = disk;
    this.generator = new RandomTransactions(seed, model);
    this.random = new SplittableRandom(seed);
  }

  /** Formats the blank disk and goes on until the power was cut so many times. */
  public void run(int wantedCuts) throws IOException {
    BlueStore store = TestStores.format(disk.open());
    submit(store, RandomTransactions.setUp());
    store.commit(new Transaction()).join();
    while (cuts < wantedCuts) {
      crashUnderLoad(store);
      store.close();
      crashMounts();
      store = TestStores.openChecked(disk.open());
      compareWithModel(store);
    }
    store.close();
  }

  private void crashUnderLoad(BlueStore store) {
    int kind = random.nextInt(10);
    int transactions = random.nextInt(60);
    int faultAt = random.nextInt(transactions + 1);
    for (int i = 0; i < transactions; i++) {
      if (i == faultAt && kind == 0) {
        disk.medium().failNextFlush();
      } else if (i == faultAt && kind > 1) {
        disk.medium().cutPowerAfterWrites(random.nextInt(12));
      }
      if (!submit(store, generator.next())
          || (random.nextInt(4) == 0
              && refusal(() -> store.commit(new Transaction()).join()) != null)) {
        break;
      }
    }
    if (kind == 0 && faultAt < transactions) {
      // The flush must fail here, and not in the next mount.
      submit(store, new Transaction());
      store.failure().toCompletableFuture().join();
    }
    if (kind == 1) {
      // What a killed process left in the disk's cache is lost only by a later cut.
      disk.medium().kill();
    } else {
      cut();
    }
  }

  private void crashMounts() {
    while (random.nextInt(3) == 0) {
      disk.medium().cutPowerAfterWrites(random.nextInt(10));
      try {
        TestStores.open(disk.open()).close();
      } catch (IOException | StoreException e) {
        assertThat(e).hasStackTraceContaining("power");
      }
      cut();
    }
  }

  private void cut() {
    disk.medium().cutPower();
    cuts++;
  }

  /** Returns whether the store still works. */
  private boolean submit(ObjectStore store, Transaction transaction) {
    long number = accepted + 1;
    if (random.nextInt(20) == 0) {
      // Fills the WAL, so that cuts also meet flushes and compactions.
      transaction.omapSet(MARKER, Bytes.of("ballast"), Bytes.wrap(randomBytes(number, 200_000)));
    }
    transaction.omapSetHeader(MARKER, Bytes.of(Long.toString(number)));
    try (Transaction copy = replicated(transaction)) {
      Reason actual =
          refusal(() -> store.submit(transaction, Runnable::run, () -> acknowledged.set(number)));
      if (actual == Reason.STOPPED || (actual == Reason.DAMAGED && !disk.medium().isRunning())) {
        return false;
      }
      assertThat(actual)
          .as("the answer to transaction %d after %d cuts", number, cuts)
          .isEqualTo(refusal(() -> model.submit(copy, Runnable::run, () -> {})));
      accepted = actual == null ? number : accepted;
      return true;
    }
  }

  private void compareWithModel(ObjectStore store) {
    long survived = Long.parseLong(store.omapHeader(MARKER).toString());
    assertThat(survived)
        .as("the last transaction that survived")
        .isBetween(acknowledged.get(), accepted);
    model.crash(model.pending() - (int) (accepted - survived));
    assertSameContents(store, model);
    // What a mount has shown must be there after any later cut as well.
    accepted = survived;
    acknowledged.set(survived);
  }
}
