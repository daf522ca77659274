package io.lazuli.osd.daemon;

import io.lazuli.bluefs.DeviceSet;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where an OSD's devices are today.
 *
 * @param db a faster device for metadata
 * @param wal a faster device still, for the write-ahead log
 */
public record OsdDevices(Path main, @Nullable Path db, @Nullable Path wal) {
  public static OsdDevices of(Path main) {
    return new OsdDevices(main, null, null);
  }

  DeviceSet open() throws IOException {
    return DeviceSet.open(main, db, wal);
  }
}
