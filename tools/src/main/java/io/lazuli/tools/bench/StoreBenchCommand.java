package io.lazuli.tools.bench;

import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.tools.cli.ByteSize;
import io.lazuli.tools.store.StoreOptions;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongFunction;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code lazuli bench store}. */
@Command(
    name = "store",
    mixinStandardHelpOptions = true,
    description = {
      "Format a blank device or file and drive its store directly: create objects, then"
          + " overwrite, read and delete them as asked.",
      "Each write is durable, and also sets an attribute and appends to a log, as an OSD's does."
    })
final class StoreBenchCommand implements Callable<Integer> {
  private static final int MAX_OBJECT_BYTES = 128 << 20;

  @Spec private CommandSpec spec = CommandSpec.create();
  @Mixin private final StoreOptions options = new StoreOptions();

  @Option(names = "--count", description = "Objects to create (default: ${DEFAULT-VALUE}).")
  private long count = 100_000;

  @Option(names = "--object-size", converter = ByteSize.class, description = "Default: 4K.")
  private long objectBytes = 4096;

  @Option(names = "--depth", description = "Operations in flight (default: ${DEFAULT-VALUE}).")
  private int depth = 128;

  @Option(names = "--steps", description = "Report each kind of write in so many parts.")
  private int steps = 1;

  @Option(names = "--overwrites", description = "Random overwrites to do afterwards.")
  private long overwrites;

  @Option(names = "--reads", description = "Random reads to do, all from the device.")
  private long reads;

  @Option(
      names = "--io-size",
      converter = ByteSize.class,
      description = "The size of those overwrites and reads (default: 4K or the object).")
  private long ioBytes = 4096;

  @Option(names = "--delete", description = "Delete all objects at the end and time listings.")
  private boolean delete;

  @Option(names = "--force", description = "Erase the device even if it holds something.")
  private boolean force;

  @Option(names = "--mount", description = "Only time the mount of the store that is there.")
  private boolean mountOnly;

  @Override
  public Integer call() throws IOException {
    if (count < 1 || depth < 1 || steps < 1 || overwrites < 0 || reads < 0) {
      throw new ParameterException(spec.commandLine(), "counts must be positive");
    }
    if (objectBytes < 1 || objectBytes > MAX_OBJECT_BYTES || ioBytes < 1) {
      throw new ParameterException(spec.commandLine(), "sizes must be from 1 byte to 128M");
    }
    long start = System.nanoTime();
    try (BlueStore store = open()) {
      print("mount", seconds(start));
      if (!mountOnly) {
        run(store);
      }
      print("metadata", (store.usage().metadataBytes() >> 20) + " MiB on the device, with its WAL");
      print("memory", (Measurement.peakResidentBytes() >> 20) + " MiB resident at most");
    }
    return 0;
  }

  private BlueStore open() throws IOException {
    MemoryBudget memory = options.memory();
    StoreIdentity identity = new StoreIdentity(UUID.randomUUID(), 0, Map.of());
    return mountOnly
        ? BlueStore.open(options.open(), memory)
        : BlueStore.format(options.open(), memory, identity, force);
  }

  private void run(BlueStore store) throws IOException {
    int bytes = (int) Math.min(ioBytes, objectBytes);
    try (StoreLoad load = new StoreLoad(store, (int) objectBytes)) {
      measure("create", count, steps, objectBytes, load::create);
      measure("overwrite", overwrites, steps, bytes, number -> load.overwrite(count, bytes));
      measure("read", reads, 1, bytes, number -> load.read(count, bytes));
      if (delete) {
        measure("delete", count, 1, 0, load::delete);
        timeListings(load);
      }
    }
  }

  private void measure(
      String name, long total, int parts, long bytesEach, LongFunction<CompletableFuture<?>> op)
      throws IOException {
    for (int part = 0; part < parts; part++) {
      long first = total * part / parts;
      long end = total * (part + 1) / parts;
      if (first < end) {
        Measurement cost = Measurement.of(end - first, depth, number -> op.apply(first + number));
        print(name + " " + end, cost.describe(bytesEach));
      }
    }
  }

  /**
   * The first listing meets the deleted keys and has them compacted; later ones show the effect.
   */
  private void timeListings(StoreLoad load) {
    for (int round = 1; round <= 3; round++) {
      long start = System.nanoTime();
      int found = load.listFirstPages();
      print("list " + round, seconds(start) + " for all collections, " + found + " objects");
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(round < 3 ? 2 : 0));
    }
  }

  private static String seconds(long startNanos) {
    return String.format(Locale.ROOT, "%.3f s", (System.nanoTime() - startNanos) / 1e9);
  }

  private void print(String label, String figures) {
    spec.commandLine().getOut().printf("%-18s%s%n", label, figures).flush();
  }
}
