package io.lazuli.bluestore.zoned;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.bluestore.engine.InterceptedDevice;
import io.lazuli.bluestore.engine.ModelRun;
import io.lazuli.bluestore.engine.PowerCutRun;
import io.lazuli.bluestore.engine.TestStores;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.IoBatch;
import io.lazuli.zoned.TestDisk;
import io.lazuli.zoned.TestDisk.Form;
import io.lazuli.zoned.emulator.EmulatedZonedDevice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The soak is this test with a larger {@code -Dlazuli.cuts}. */
class ZonedPowerCutTest {
  private static final int MIB = 1 << 20;
  private static final int CUTS = Integer.getInteger("lazuli.cuts", 20);
  private static final long SEED = Long.getLong("lazuli.seed", 1);

  @ParameterizedTest
  @EnumSource(names = {"ZNS", "SMR"})
  void everyReadMatchesTheModel(Form form) throws IOException {
    TestDisk disk = TestDisk.create(form, 40, MIB, SEED);
    new ModelRun(disk, seedFor(form)).run(4000);
    assertThat(disk.medium().bytesWritten()).isGreaterThan(2L * 40 * MIB);
  }

  @ParameterizedTest
  @EnumSource(names = {"ZNS", "SMR"})
  void transactionsAreWholeOrAbsentAfterPowerCuts(Form form) throws IOException {
    new PowerCutRun(TestDisk.create(form, 40, MIB, SEED), seedFor(form)).run(CUTS);
  }

  @ParameterizedTest
  @EnumSource(names = {"ZNS", "SMR"})
  void acknowledgedWritesSurvivePowerCutsDuringCleaning(Form form) throws IOException {
    TestDisk disk = TestDisk.create(form, 28, MIB, SEED);
    Random random = new Random(SEED);
    BlueStore store = TestStores.withPool(disk.open());
    Churn churn = new Churn(store.usage().totalBytes() * 85 / 100, SEED);
    churn.fill(store);
    long moved = 0;
    List<CompletableFuture<Void>> closing = new ArrayList<>();
    for (int cut = 0; cut < CUTS; cut++) {
      BlueStore running = store;
      disk.medium().cutPowerAfterWrites(random.nextInt(500));
      assertThatThrownBy(() -> churn.overwrite(running, 1L << 40)).hasStackTraceContaining("power");
      moved += running.zonedSpace().orElseThrow().movedBytes();
      // After an I/O error RocksDB's threads sleep for a second, and closing waits for them.
      closing.add(CompletableFuture.runAsync(running::close, task -> new Thread(task).start()));
      store = TestStores.openChecked(disk.open());
      churn.verify(store);
    }
    store.close();
    closing.forEach(CompletableFuture::join);
    assertThat(moved).isGreaterThan(churn.bytes());
    assertThat(disk.medium().bytesWritten()).isGreaterThan(3L * 28 * MIB);
  }

  /** A cut at random seldom meets this: the record must survive it, and the copy not. */
  @Test
  void theCleanerFlushesItsCopiesBeforeItLogsTheirPlaces() throws IOException {
    TestDisk disk = TestDisk.create(Form.ZNS, 28, MIB, SEED);
    CleanerWatch watch = new CleanerWatch(disk.medium().open());
    try (BlueStore store = TestStores.withPool(EmulatedZonedDevice.open(watch))) {
      Churn churn = new Churn(store.usage().totalBytes() * 85 / 100, SEED);
      churn.fill(store);
      churn.overwrite(store, churn.bytes());
      assertThat(store.zonedSpace().orElseThrow().movedBytes()).isPositive();
    }
    assertThat(watch.unflushedAtEachLogWrite).isNotEmpty().containsOnly(0);
  }

  /** Follows what the cleaner's thread writes. */
  private static final class CleanerWatch extends InterceptedDevice {
    final List<Integer> unflushedAtEachLogWrite = new ArrayList<>();
    private int unflushedWrites;

    CleanerWatch(BlockDevice medium) {
      super(medium);
    }

    @Override
    public void run(IoBatch batch) throws IOException {
      for (IoBatch.Request request : batch.requests()) {
        if (request.isWrite() && onCleanersThread()) {
          if (request.buffer().toString(0, 3, US_ASCII).equals("LZW")) {
            unflushedAtEachLogWrite.add(unflushedWrites);
          } else {
            unflushedWrites++;
          }
        }
      }
      super.run(batch);
    }

    @Override
    public void flush() throws IOException {
      super.flush();
      if (onCleanersThread()) {
        unflushedWrites = 0;
      }
    }

    private static boolean onCleanersThread() {
      return Thread.currentThread().getName().equals("zone-cleaner");
    }
  }

  private static long seedFor(Form form) {
    return form == Form.ZNS ? SEED : -SEED;
  }
}
