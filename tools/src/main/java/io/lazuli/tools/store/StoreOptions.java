package io.lazuli.tools.store;

import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.tools.cli.ByteSize;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The words that name a store's devices, shared by the commands that open one. */
public final class StoreOptions {
  @Parameters(index = "0", paramLabel = "DEVICE", description = "The main device or file.")
  private Path device = Path.of("");

  @Option(
      names = "--db-device",
      paramLabel = "PATH",
      description = "The store's DB device (default: DEVICE.db, if that exists).")
  private @Nullable Path dbDevice;

  @Option(
      names = "--wal-device",
      paramLabel = "PATH",
      description = "The store's WAL device (default: DEVICE.wal, if that exists).")
  private @Nullable Path walDevice;

  @Option(
      names = "--memory",
      paramLabel = "SIZE",
      converter = ByteSize.class,
      description = "The memory setting by which the caches are sized (default: 1G).")
  private long memoryBytes = MemoryBudget.DEFAULT.totalBytes();

  public Path device() {
    return device;
  }

  public MemoryBudget memory() {
    return new MemoryBudget(memoryBytes);
  }

  /** Opens and locks the devices, which fails while an OSD is using them. */
  public DeviceSet open() throws IOException {
    return DeviceSet.open(device, orBeside(dbDevice, ".db"), orBeside(walDevice, ".wal"));
  }

  private @Nullable Path orBeside(@Nullable Path given, String suffix) {
    Path beside = Path.of(device + suffix);
    return given == null && Files.exists(beside) ? beside : given;
  }
}
