package io.lazuli.tests.store;

import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.BlockDevice;
import io.lazuli.tests.harness.Scratch;
import io.lazuli.tools.bench.Measurement;
import io.lazuli.tools.bench.StoreLoad;
import io.lazuli.zoned.open.Devices;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import org.junit.jupiter.api.Test;
import org.rocksdb.RocksDBException;

/**
 * A benchmark, not part of the test run: object creation in the engine and in {@link FileBaseline},
 * in turn on the same file system. docs/store.md has the command.
 */
final class StoreComparison {
  private static final long DEVICE_BYTES = 1L << 30;
  private static final int ROUNDS = 3;

  private final Path scratch = Scratch.onDisk();
  private final Path device = scratch.resolve("block");

  @Test
  void compare() throws IOException, RocksDBException {
    try {
      fillDevice();
      compare(4096, 20_000, 128);
      compare(1 << 20, 400, 16);
    } finally {
      Scratch.delete(scratch);
    }
  }

  private void compare(int objectBytes, int count, int depth) throws IOException, RocksDBException {
    StoreIdentity identity = new StoreIdentity(UUID.randomUUID(), 0, Map.of());
    for (int round = 0; round < ROUNDS; round++) {
      try (BlueStore store =
              BlueStore.format(
                  DeviceSet.open(device, null, null), MemoryBudget.DEFAULT, identity, true);
          StoreLoad load = new StoreLoad(store, objectBytes)) {
        report("engine", objectBytes, count, depth, load::create);
      }
      Path files = scratch.resolve("files");
      try (FileBaseline baseline = new FileBaseline(files, objectBytes, depth)) {
        report("files", objectBytes, count, depth, baseline::create);
      }
      Scratch.delete(files);
    }
  }

  private static void report(
      String name, int bytes, int count, int depth, LongFunction<CompletableFuture<?>> create)
      throws IOException {
    System.out.printf(
        "%-7s%8d B %s%n", name, bytes, Measurement.of(count, depth, create).describe(bytes));
  }

  /** A file that was written once behaves like a device: no write makes the host allocate. */
  private void fillDevice() throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(device.toFile(), "rw")) {
      file.setLength(DEVICE_BYTES);
    }
    ByteBuf zeros = AlignedBuffers.allocate(4 << 20).writeZero(4 << 20);
    try (BlockDevice blocks = Devices.open(device)) {
      for (long at = 0; at < DEVICE_BYTES; at += zeros.readableBytes()) {
        blocks.write(at, zeros);
      }
      blocks.flush();
    } finally {
      zeros.release();
    }
  }
}
