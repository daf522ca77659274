package io.lazuli.bluestore.engine;

import static io.lazuli.bluestore.engine.TestStores.await;
import static io.lazuli.bluestore.engine.TestStores.object;
import static io.lazuli.bluestore.model.Stores.bytes;
import static io.lazuli.bluestore.model.Stores.listAll;
import static io.lazuli.bluestore.model.Stores.randomBytes;
import static io.lazuli.bluestore.model.Stores.refusal;
import static io.lazuli.bluestore.model.Stores.writing;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.Transaction;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.IoBatch;
import io.lazuli.device.MemoryDisk;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CrashOrderingTest {
  private static final byte[] DEFERRED = randomBytes(2, 4096);

  private final MemoryDisk disk = new MemoryDisk(256 << 20, 1).rotational();
  private final CompletableFuture<Void> gate = new CompletableFuture<>();

  @Test
  void aDeferredWriteIsNeverReplayedOverSpaceThatWasReused() throws IOException {
    try (BlueStore store = TestStores.withPool(disk.open())) {
      store.commit(writing(object("a"), 0, randomBytes(1, 32 << 10))).join();
    }
    // After a mount, data and RocksDB both take the lowest free blocks, where the object lies.
    BlueStore store = TestStores.open(holdingBack(CrashOrderingTest::isTheDeferredWrite));
    store.commit(writing(object("a"), 0, DEFERRED)).join();
    store.commit(new Transaction().remove(object("a"))).join();
    for (int i = 0; i < 600; i++) {
      store.commit(writing(object("o" + i), 0, randomBytes(10 + i, 20 << 10))).join();
    }
    disk.cutPower();
    gate.complete(null);
    store.close();
    TestStores.open(disk.open()).close();
    try (BlueStore mounted = TestStores.openChecked(disk.open())) {
      assertThat(listAll(mounted)).hasSize(600);
    }
  }

  @Test
  void spaceWithADeferredWriteInFlightIsWithheldFromRocksDbAndData() throws IOException {
    BlueStore store = TestStores.withPool(holdingBack(CrashOrderingTest::isTheDeferredWrite));
    store.commit(writing(object("a"), 0, randomBytes(1, 64 << 10))).join();
    store.commit(writing(object("a"), 0, DEFERRED)).join();
    long available = store.usage().availableBytes();
    store.commit(new Transaction().remove(object("a"))).join();
    store.commit(new Transaction().touch(object("b"))).join();
    assertThat(store.usage().availableBytes()).isEqualTo(available);
    gate.complete(null);
    await(() -> store.usage().availableBytes() == available + (64 << 10));
    store.close();
  }

  @Test
  void aReadInFlightSeesNeitherALaterOverwriteInPlaceNorItsBlocksReused() throws IOException {
    byte[] original = randomBytes(1, 64 << 10);
    try (BlueStore store = TestStores.withPool(holdingBack(request -> !request.isWrite()))) {
      store.commit(writing(object("a"), 0, original)).join();
      CompletableFuture<ByteBuf> read = store.read(object("a"), 0, original.length);
      long available = store.usage().availableBytes();
      store.commit(writing(object("a"), 0, DEFERRED)).join();
      store.commit(new Transaction().remove(object("a"))).join();
      assertThat(store.usage().availableBytes()).isEqualTo(available);
      // Long enough for the deferred write to become due.
      gate.completeOnTimeout(null, 300, TimeUnit.MILLISECONDS).join();
      assertThat(bytes(read)).isEqualTo(original);
      await(() -> store.usage().availableBytes() > available);
    }
  }

  @Test
  void muchNewDataCostsTwoFlushesAndMetadataOrLittleDataOne() throws IOException {
    try (BlueStore store = TestStores.withPool(disk.open())) {
      assertThat(flushesOf(store, writing(object("a"), 0, randomBytes(1, 20 << 10)))).isEqualTo(2);
      assertThat(flushesOf(store, writing(object("tiny"), 0, randomBytes(1, 100)))).isEqualTo(1);
      assertThat(flushesOf(store, new Transaction())).isZero();
      assertThat(flushesOf(store, writing(object("a"), 10, randomBytes(2, 100)))).isEqualTo(1);
    }
    try (BlueStore store = TestStores.open(disk.open())) {
      assertThat(flushesOf(store, new Transaction().touch(object("b")))).isPositive();
      assertThat(flushesOf(store, writing(object("b"), 0, randomBytes(1, 16 << 10)))).isEqualTo(1);
    }
  }

  @Test
  void newDataThatOnlyTheWalHasSurvivesAPowerCut() throws IOException {
    BlueStore store = TestStores.withPool(holdingBack(CrashOrderingTest::isTheDeferredWrite));
    store.commit(writing(object("a"), 0, DEFERRED)).join();
    assertThat(bytes(store.readUncached(object("a"), 0, 4096))).isEqualTo(DEFERRED);
    disk.cutPower();
    gate.complete(null);
    store.close();
    try (BlueStore mounted = TestStores.openChecked(disk.open())) {
      assertThat(bytes(mounted.read(object("a"), 0, 4096))).isEqualTo(DEFERRED);
    }
  }

  @Test
  void waitingTransactionsCommitAsOneGroupAndCallBackInOrderInOneTask() throws IOException {
    List<Integer> order = new ArrayList<>();
    AtomicInteger tasks = new AtomicInteger();
    Executor executor =
        task -> {
          tasks.incrementAndGet();
          task.run();
        };
    try (BlueStore store = TestStores.withPool(disk.open())) {
      CompletableFuture<Void> held = new CompletableFuture<>();
      store.submit(
          new Transaction(),
          Runnable::run,
          () -> {
            held.complete(null);
            gate.join();
          });
      held.join();
      long flushes = disk.flushes();
      for (int i = 0; i < 100; i++) {
        int number = i;
        store.submit(
            writing(object("o" + i), 0, new byte[4096]), executor, () -> order.add(number));
      }
      assertThat(listAll(store)).hasSize(100);
      gate.complete(null);
      store.commit(new Transaction()).join();
      store.commit(new Transaction()).join();
      assertThat(order).isEqualTo(IntStream.range(0, 100).boxed().toList());
      assertThat(tasks).hasValue(1);
      assertThat(disk.flushes() - flushes).isEqualTo(2);
    }
  }

  @Test
  void afterAFailedFlushNothingIsAcknowledgedAndTheNextMountIsClean() throws IOException {
    try (BlueStore store = TestStores.withPool(disk.open())) {
      disk.failNextFlush();
      assertThat(refusal(store.commit(writing(object("a"), 0, new byte[64 << 10]))::join))
          .isEqualTo(Reason.STOPPED);
      assertThat(store.failure().toCompletableFuture().join()).hasMessageContaining("flush failed");
      assertThat(refusal(() -> store.stat(object("a")))).isEqualTo(Reason.STOPPED);
    }
    try (BlueStore store = TestStores.openChecked(disk.open())) {
      assertThat(store.stat(object("a"))).isNull();
    }
  }

  @Test
  void aDeferredWriteIsReadFromMemoryUntilAFlushHasSucceeded() throws IOException {
    AtomicBoolean lost = new AtomicBoolean();
    CompletableFuture<Void> flushing = new CompletableFuture<>();
    BlockDevice losing =
        new InterceptedDevice(disk.open()) {
          @Override
          public CompletableFuture<Void> submit(IoBatch batch) {
            if (batch.requests().stream().anyMatch(CrashOrderingTest::isTheDeferredWrite)) {
              batch.release();
              lost.set(true);
            }
            return super.submit(batch);
          }

          @Override
          public void flush() throws IOException {
            if (lost.get()) {
              flushing.complete(null);
              gate.join();
              throw new IOException("the flush failed, and lost a write");
            }
            super.flush();
          }
        };
    try (BlueStore store = TestStores.withPool(losing)) {
      store.commit(writing(object("a"), 0, DEFERRED)).join();
      flushing.join();
      CompletableFuture<ByteBuf> read = store.read(object("a"), 0, DEFERRED.length);
      gate.complete(null);
      assertThat(bytes(read)).isEqualTo(DEFERRED);
    }
  }

  @Test
  void smallChangesToALargeRecordFillTheQueueByWhatTheyHold() throws Exception {
    AtomicBoolean stalled = new AtomicBoolean();
    BlockDevice stalling =
        new InterceptedDevice(disk.open()) {
          @Override
          public void flush() throws IOException {
            if (stalled.get()) {
              gate.join();
            }
            super.flush();
          }
        };
    try (BlueStore store = TestStores.withPool(stalling)) {
      Bytes large = Bytes.wrap(new byte[1 << 20]);
      store.commit(new Transaction().setAttribute(object("a"), Bytes.of("large"), large)).join();
      stalled.set(true);
      AtomicInteger accepted = new AtomicInteger();
      Thread writer =
          new Thread(
              () -> {
                for (; accepted.get() < 20; accepted.incrementAndGet()) {
                  var unused = store.commit(writing(object("a"), 0, new byte[1]));
                }
              });
      writer.start();
      await(() -> writer.getState() == Thread.State.WAITING || !writer.isAlive());
      int acceptedWhileStalled = accepted.get();
      gate.complete(null);
      writer.join();
      assertThat(acceptedWhileStalled).isLessThan(5);
    }
  }

  private long flushesOf(BlueStore store, Transaction transaction) {
    long before = disk.flushes();
    store.commit(transaction).join();
    return disk.flushes() - before;
  }

  private static boolean isTheDeferredWrite(IoBatch.Request request) {
    return request.isWrite() && request.buffer().equals(Unpooled.wrappedBuffer(DEFERRED));
  }

  /** Returns the disk, on which asynchronous batches with such a request wait for the gate. */
  private BlockDevice holdingBack(Predicate<IoBatch.Request> held) {
    return new InterceptedDevice(disk.open()) {
      @Override
      public CompletableFuture<Void> submit(IoBatch batch) {
        return batch.requests().stream().anyMatch(held)
            ? gate.thenCompose(open -> super.submit(batch))
            : super.submit(batch);
      }
    };
  }
}
