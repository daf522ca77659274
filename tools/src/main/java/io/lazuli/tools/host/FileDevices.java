package io.lazuli.tools.host;

import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.linux.RawDevice;
import io.lazuli.zoned.emulator.ZoneModel;
import io.lazuli.zoned.open.Devices;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Path;

/**
 * Files that stand in for disks.
 *
 * @param fill whether to write a file once, so that later writes cost the host's file system no
 *     allocation, as on a raw device
 */
public record FileDevices(long sizeBytes, Kind kind, boolean fill) {
  public static final FileDevices DEFAULT = new FileDevices(4L << 30, Kind.PLAIN, false);
  private static final long MIN_BYTES = 128L << 20;
  private static final int FILL_BYTES = 4 << 20;

  /** What a file pretends to be. */
  public enum Kind {
    PLAIN,
    ZNS,
    SMR
  }

  public FileDevices {
    if (sizeBytes < MIN_BYTES) {
      throw new IllegalArgumentException("--size must be at least 128M");
    }
  }

  void create(Path file) throws IOException {
    if (kind == Kind.PLAIN) {
      try (RandomAccessFile sparse = new RandomAccessFile(file.toFile(), "rw")) {
        sparse.setLength(Blocks.roundDown(sizeBytes));
      }
    } else {
      Devices.createEmulated(file, kind == Kind.ZNS ? ZoneModel.ZNS : ZoneModel.SMR, sizeBytes);
    }
    if (fill) {
      rewrite(file);
    }
    HostFolder.sync(file);
  }

  /** Writes back what it reads, since an emulated device already holds its geometry. */
  private static void rewrite(Path file) throws IOException {
    ByteBuf chunk = AlignedBuffers.allocate(FILL_BYTES);
    try (BlockDevice device = RawDevice.open(file)) {
      long size = device.info().sizeBytes();
      for (long offset = 0; offset < size; offset += FILL_BYTES) {
        device.read(offset, chunk.clear(), (int) Math.min(FILL_BYTES, size - offset));
        device.write(offset, chunk);
      }
      device.flush();
    } finally {
      chunk.release();
    }
  }
}
