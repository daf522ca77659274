package io.lazuli.zoned.open;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.linux.QueueLimits;
import io.lazuli.device.linux.RawDevice;
import io.lazuli.zoned.emulator.EmulatedLayout;
import io.lazuli.zoned.emulator.EmulatedZonedDevice;
import io.lazuli.zoned.emulator.ZoneModel;
import io.lazuli.zoned.linux.KernelZonedDevice;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** Opens plain, emulated and real zoned devices, and tells them apart by itself. */
public final class Devices {
  private Devices() {}

  /** Opens and locks the device. The result is a {@link ZonedDevice} if it has zones. */
  public static BlockDevice open(Path path) throws IOException {
    return recognise(path, RawDevice.open(path));
  }

  /** As {@link #open} without the lock, to read the label of a device that may be in use. */
  public static BlockDevice openReadOnly(Path path) throws IOException {
    return recognise(path, RawDevice.openReadOnly(path));
  }

  /** Creates a sparse file that {@link #open} sees as a zoned device of about {@code sizeBytes}. */
  public static void createEmulated(Path file, ZoneModel model, long sizeBytes) throws IOException {
    createEmulated(file, model.layout(sizeBytes));
  }

  /** The file must not exist, and does not if this fails. */
  public static void createEmulated(Path file, EmulatedLayout layout) throws IOException {
    Files.createFile(file);
    try {
      try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
        sparse.setLength(layout.mediumBytes());
      }
      try (RawDevice medium = RawDevice.open(file)) {
        EmulatedZonedDevice.format(medium, layout);
      }
    } catch (IOException e) {
      Files.deleteIfExists(file);
      throw e;
    }
  }

  private static BlockDevice recognise(Path path, RawDevice raw) throws IOException {
    try {
      if (Files.isRegularFile(path)) {
        return EmulatedLayout.read(raw).isPresent() ? EmulatedZonedDevice.open(raw) : raw;
      }
      QueueLimits queue = QueueLimits.of(path);
      return KernelZonedDevice.isZoned(queue) ? new KernelZonedDevice(raw, queue) : raw;
    } catch (IOException e) {
      raw.close();
      throw e;
    }
  }
}
