package io.lazuli.tools.bench;

import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.bluestore.zoned.ZonedSpace;
import io.lazuli.tools.cli.ByteSize;
import io.lazuli.zoned.emulator.EmulatedLayout;
import io.lazuli.zoned.emulator.ZoneModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code lazuli bench zoned}. */
@Command(
    name = "zoned",
    mixinStandardHelpOptions = true,
    description = {
      "Compare an emulated zoned device with a plain one: filling, random overwrites at 70%% full, and RocksDB alone.",
      "Creates its devices in FOLDER, one at a time, and deletes them."
    })
final class ZonedBenchCommand implements Callable<Integer> {
  private static final int OBJECT_BYTES = 4 << 20;
  private static final int OVERWRITE_BYTES = 64 << 10;
  private static final int DEPTH = 16;
  private static final int FULL_PERCENT = 70;
  private static final long MIN_BYTES = 256 << 20;

  /** RocksDB's device is just large enough for its keys, so that zones are scarce. */
  private static final int METADATA_ZONES = 64;

  private static final long METADATA_ZONE_BYTES = 8 << 20;
  private static final long METADATA_KEYS = (128 << 20) / RocksDbLoad.VALUE_BYTES;

  /** The parts of the benchmark. */
  enum Part {
    FILL,
    OVERWRITE,
    METADATA
  }

  @Spec private CommandSpec spec = CommandSpec.create();

  @Parameters(paramLabel = "FOLDER", description = "Where to create the devices.")
  private Path folder = Path.of("");

  @Option(names = "--zoned", description = "zns (the default) or smr.")
  private ZoneModel model = ZoneModel.ZNS;

  @Option(names = "--size", converter = ByteSize.class, description = "Of a device (default: 2G).")
  private long sizeBytes = 2L << 30;

  @Option(names = "--only", split = ",", description = "Any of fill, overwrite and metadata.")
  private Set<Part> parts = EnumSet.allOf(Part.class);

  @Override
  public Integer call() throws IOException, RocksDBException {
    if (sizeBytes < MIN_BYTES || !Files.isDirectory(folder)) {
      throw new ParameterException(
          spec.commandLine(), "needs an existing folder and a size of 256M or more");
    }
    if (parts.contains(Part.FILL) || parts.contains(Part.OVERWRITE)) {
      compareStores();
    }
    if (parts.contains(Part.METADATA)) {
      compareRocksDb();
    }
    return 0;
  }

  private void compareStores() throws IOException {
    EmulatedLayout layout = model.layout(sizeBytes);
    // The first run only warms up the JVM, which would otherwise favour the second device.
    runStore("", MIN_BYTES, model.layout(MIN_BYTES));
    runStore("zoned", sizeBytes, layout);
    runStore("plain", sizeBytes, null);
  }

  private void runStore(String name, long bytes, @Nullable EmulatedLayout layout)
      throws IOException {
    try (ScratchDevice device = new ScratchDevice(folder, bytes, layout);
        BlueStore store =
            BlueStore.format(device.open(), MemoryBudget.DEFAULT, ScratchDevice.IDENTITY, false);
        StoreLoad load = new StoreLoad(store, OBJECT_BYTES)) {
      long capacity = store.usage().totalBytes();
      long objects = capacity * FULL_PERCENT / 100 / OBJECT_BYTES;
      print(
          name,
          "capacity",
          String.format(
              Locale.ROOT,
              "%d MiB, %.1f%% of the device",
              capacity >> 20,
              100.0 * capacity / bytes));
      print(name, "fill", Measurement.of(objects, DEPTH, load::create).describe(OBJECT_BYTES));
      if (parts.contains(Part.OVERWRITE)) {
        overwrite(
            name, "uniform", store, objects, number -> load.overwrite(objects, OVERWRITE_BYTES));
        overwrite(
            name,
            "skewed",
            store,
            objects,
            number -> load.overwrite(number % 10 == 0 ? objects : objects / 10, OVERWRITE_BYTES));
      }
    }
  }

  /** Overwrites all data twice over to reach the steady state, and measures a third time. */
  private void overwrite(
      String name,
      String kind,
      BlueStore store,
      long objects,
      LongFunction<CompletableFuture<?>> operation)
      throws IOException {
    long count = objects * OBJECT_BYTES / OVERWRITE_BYTES;
    Measurement.of(2 * count, DEPTH, operation);
    long movedBefore = movedBytes(store);
    Measurement cost = Measurement.of(count, DEPTH, operation);
    double amplification =
        1 + (double) (movedBytes(store) - movedBefore) / (count * OVERWRITE_BYTES);
    print(
        name,
        kind,
        cost.describe(OVERWRITE_BYTES)
            + String.format(Locale.ROOT, "  data written x%.2f", amplification));
  }

  private static long movedBytes(BlueStore store) {
    return store.zonedSpace().map(ZonedSpace::movedBytes).orElse(0L);
  }

  private void compareRocksDb() throws IOException, RocksDBException {
    EmulatedLayout layout = model.layout(METADATA_ZONES, METADATA_ZONE_BYTES);
    long bytes = METADATA_ZONES * METADATA_ZONE_BYTES;
    RocksDbLoad load = new RocksDbLoad(METADATA_KEYS, 3 * METADATA_KEYS, layout.capacityBytes());
    report("host", load.onHost(folder));
    try (ScratchDevice plain = new ScratchDevice(folder, bytes, null)) {
      report("plain", load.onBlueFs(plain));
    }
    try (ScratchDevice zoned = new ScratchDevice(folder, bytes, layout)) {
      report("zoned", load.onBlueFs(zoned));
    }
  }

  private void report(String name, RocksDbLoad.Result result) {
    print(
        name,
        "RocksDB",
        String.format(
            Locale.ROOT,
            "%7.0f inserts/s  moved %.1f%% of what it wrote",
            result.insertsPerSecond(),
            100 * result.movedShare()));
  }

  private void print(String device, String label, String figures) {
    if (!device.isEmpty()) {
      spec.commandLine().getOut().printf("%-6s%-9s%s%n", device, label, figures).flush();
    }
  }
}
