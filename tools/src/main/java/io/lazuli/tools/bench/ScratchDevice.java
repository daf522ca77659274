package io.lazuli.tools.bench;

import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.zoned.emulator.EmulatedLayout;
import io.lazuli.zoned.open.Devices;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A sparse file that a benchmark creates for itself, and deletes again. */
final class ScratchDevice implements Closeable {
  static final StoreIdentity IDENTITY = new StoreIdentity(new UUID(0, 0), 0, Map.of());

  private final Path file;

  /** The device is plain if {@code layout} is null. */
  ScratchDevice(Path folder, long sizeBytes, @Nullable EmulatedLayout layout) throws IOException {
    file = folder.resolve("lazuli-bench-" + UUID.randomUUID());
    if (layout != null) {
      Devices.createEmulated(file, layout);
    } else {
      try (RandomAccessFile sparse = new RandomAccessFile(Files.createFile(file).toFile(), "rw")) {
        sparse.setLength(sizeBytes);
      }
    }
    file.toFile().deleteOnExit();
  }

  DeviceSet open() throws IOException {
    return DeviceSet.open(file, null, null);
  }

  @Override
  public void close() throws IOException {
    Files.delete(file);
  }
}
