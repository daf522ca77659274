package io.lazuli.tests.bench;

import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.tests.harness.Scratch;
import io.lazuli.tools.bench.Measurement;
import io.lazuli.tools.bench.StoreLoad;
import io.lazuli.zoned.emulator.ZoneModel;
import io.lazuli.zoned.open.Devices;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import org.rocksdb.RocksDBException;

/** The engine without an OSD: beside {@link FileBaseline}, beside fio, and on zones. */
final class StoreSpeed {
  private static final long MIB = 1 << 20;
  private static final long DEVICE_BYTES = 1024 * MIB;
  private static final long ZONED_BYTES = 2048 * MIB;
  private static final StoreIdentity IDENTITY = new StoreIdentity(new UUID(0, 0), 0, Map.of());

  private static final Creation SMALL = new Creation(4096, 20_000, 128);
  private static final Creation MEDIUM = new Creation(1 << 20, 800, 16);
  private static final Creation LARGE = new Creation(4 << 20, 200, 16);

  /** About 70% of what the zoned device offers. */
  private static final Creation FILL = new Creation(4 << 20, 280, 16);

  /** So many new objects, with {@code depth} of them in flight. */
  private record Creation(int objectBytes, int count, int depth) {}

  /** One run, which returns objects a second. */
  private interface Run {
    double rate() throws IOException;
  }

  private StoreSpeed() {}

  /** All three take turns on one disk. The engine and fio use the same file. */
  static String table(int rounds) throws IOException {
    Path scratch = Scratch.onDisk();
    try {
      Path device = scratch.resolve("block");
      Path files = scratch.resolve("files");
      // A file that was written once behaves like a device: no write makes the host allocate.
      byFio(device, new Creation(LARGE.objectBytes, (int) (DEVICE_BYTES / LARGE.objectBytes), 16));
      return Tables.heading(
              "The store alone, objects/s", "Engine", "Other", "Ratio", "Target", "Met")
          + compare(
              "4 KiB, depth 128, beside files",
              () -> inEngine(device, SMALL),
              () -> asFiles(files, SMALL),
              rounds,
              1.8)
          + compare(
              "1 MiB, depth 16, beside files",
              () -> inEngine(device, MEDIUM),
              () -> asFiles(files, MEDIUM),
              rounds,
              1.8)
          + compare(
              "4 MiB, depth 16, beside fio with one flush at its end",
              () -> inEngine(device, LARGE),
              () -> byFio(device, LARGE),
              rounds,
              0.9);
    } finally {
      Scratch.delete(scratch);
    }
  }

  /** On sparse files in memory, so that the rates show the cost in CPU. */
  static String zonedTable(int rounds) throws IOException {
    Path scratch = Scratch.inMemory();
    try {
      Path device = scratch.resolve("block");
      return Tables.heading("Filling, objects/s", "Emulated ZNS", "Plain", "Ratio", "Target", "Met")
          + compare(
              "4 MiB, depth 16", () -> fillZoned(device), () -> fillPlain(device), rounds, 0.9);
    } finally {
      Scratch.delete(scratch);
    }
  }

  /** A first round of each warms up the JVM and does not count. */
  private static String compare(String name, Run ours, Run theirs, int rounds, double target)
      throws IOException {
    List<Double> ourRates = new ArrayList<>();
    List<Double> theirRates = new ArrayList<>();
    for (int round = 0; round <= rounds; round++) {
      double ourRate = ours.rate();
      double theirRate = theirs.rate();
      System.err.printf(
          "%s, round %d: %s/s and %s/s%n",
          name, round, Tables.number(ourRate), Tables.number(theirRate));
      if (round > 0) {
        ourRates.add(ourRate);
        theirRates.add(theirRate);
      }
    }
    return Tables.rateLine(name, Row.median(ourRates), Row.median(theirRates), target);
  }

  private static double inEngine(Path device, Creation creation) throws IOException {
    DeviceSet devices = DeviceSet.open(device, null, null);
    try (BlueStore store = BlueStore.format(devices, MemoryBudget.DEFAULT, IDENTITY, true);
        StoreLoad load = new StoreLoad(store, creation.objectBytes)) {
      return rate(creation, load::create);
    }
  }

  private static double asFiles(Path folder, Creation creation) throws IOException {
    try (FileBaseline baseline = new FileBaseline(folder, creation.objectBytes, creation.depth)) {
      return rate(creation, baseline::create);
    } catch (RocksDBException e) {
      throw new IOException(e);
    } finally {
      Scratch.delete(folder);
    }
  }

  private static double byFio(Path device, Creation creation) {
    return Fio.onFile(device, Long.toString((long) creation.count * creation.objectBytes))
        .with("--end_fsync=1")
        .run("write", creation.objectBytes, creation.depth)
        .rate();
  }

  private static double fillZoned(Path device) throws IOException {
    Devices.createEmulated(device, ZoneModel.ZNS, ZONED_BYTES);
    return fillAndDelete(device);
  }

  private static double fillPlain(Path device) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(device.toFile(), "rw")) {
      file.setLength(ZONED_BYTES);
    }
    return fillAndDelete(device);
  }

  private static double fillAndDelete(Path device) throws IOException {
    try {
      return inEngine(device, FILL);
    } finally {
      Files.delete(device);
    }
  }

  private static double rate(Creation creation, LongFunction<CompletableFuture<?>> create)
      throws IOException {
    return Measurement.of(creation.count, creation.depth, create).perSecond();
  }
}
