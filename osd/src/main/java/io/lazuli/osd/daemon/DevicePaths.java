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
public record DevicePaths(Path main, @Nullable Path db, @Nullable Path wal) {
  DeviceSet open() throws IOException {
    return DeviceSet.open(main, db, wal);
  }
}
