package io.lazuli.bluefs;

import io.lazuli.bluefs.label.DeviceRole;
import io.lazuli.device.BlockDevice;
import io.lazuli.zoned.open.Devices;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The open devices of one store. Only the main one may be zoned. */
public record DeviceSet(BlockDevice main, @Nullable BlockDevice db, @Nullable BlockDevice wal)
    implements Closeable {
  public static DeviceSet of(BlockDevice main) {
    return new DeviceSet(main, null, null);
  }

  /** Opens and locks all the devices, or none. */
  public static DeviceSet open(Path main, @Nullable Path db, @Nullable Path wal)
      throws IOException {
    DeviceSet devices = of(Devices.open(main));
    try {
      devices = new DeviceSet(devices.main, db == null ? null : Devices.open(db), null);
      return new DeviceSet(devices.main, devices.db, wal == null ? null : Devices.open(wal));
    } catch (IOException e) {
      devices.close();
      throw e;
    }
  }

  /** The devices that are present, the main one first. */
  public Map<DeviceRole, BlockDevice> byRole() {
    Map<DeviceRole, BlockDevice> devices = new EnumMap<>(Map.of(DeviceRole.MAIN, main));
    if (db != null) {
      devices.put(DeviceRole.DB, db);
    }
    if (wal != null) {
      devices.put(DeviceRole.WAL, wal);
    }
    return devices;
  }

  @Override
  public void close() throws IOException {
    try (db;
        wal) {
      main.close();
    }
  }
}
