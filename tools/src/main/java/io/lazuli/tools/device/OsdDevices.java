package io.lazuli.tools.device;

import io.lazuli.bluefs.label.DeviceRole;
import io.lazuli.bluefs.label.ForeignData;
import io.lazuli.device.BlockDevice;
import io.lazuli.osd.daemon.DevicePaths;
import io.lazuli.zoned.open.Devices;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The paths of one OSD's devices. Without a main device, the OSD gets a file in its folder. */
public record OsdDevices(Map<DeviceRole, Path> byRole) {
  public OsdDevices {
    byRole = Map.copyOf(byRole);
  }

  public static OsdDevices of(@Nullable Path main, @Nullable Path db, @Nullable Path wal) {
    Map<DeviceRole, @Nullable Path> paths = new EnumMap<>(DeviceRole.class);
    paths.put(DeviceRole.MAIN, main);
    paths.put(DeviceRole.DB, db);
    paths.put(DeviceRole.WAL, wal);
    paths.values().removeAll(Collections.singleton(null));
    return new OsdDevices(paths);
  }

  /** The devices that an OSD's folder holds or links to. */
  public static OsdDevices in(Path osdFolder) {
    Map<DeviceRole, Path> paths = new EnumMap<>(DeviceRole.class);
    for (DeviceRole role : DeviceRole.values()) {
      Path entry = entry(osdFolder, role);
      if (role == DeviceRole.MAIN || Files.exists(entry, LinkOption.NOFOLLOW_LINKS)) {
        paths.put(role, entry);
      }
    }
    return new OsdDevices(paths);
  }

  /** A device's entry in an OSD's folder, named as Ceph names it. */
  public static Path entry(Path osdFolder, DeviceRole role) {
    return osdFolder.resolve(
        switch (role) {
          case MAIN -> "block";
          case DB -> "block.db";
          case WAL -> "block.wal";
        });
  }

  public Optional<Path> path(DeviceRole role) {
    return Optional.ofNullable(byRole.get(role));
  }

  /** The paths of an OSD that has its main device. */
  public DevicePaths paths() {
    return new DevicePaths(
        path(DeviceRole.MAIN).orElseThrow(), byRole.get(DeviceRole.DB), byRole.get(DeviceRole.WAL));
  }

  /** Opens a device unless the system uses it, or this user may not write to it. */
  static BlockDevice openToErase(Path path) throws IOException {
    KernelDisk.requireUnclaimed(path);
    if (!Files.isWritable(path)) {
      throw new IOException(
          "no permission to write to %s; join its group, usually disk, or take another"
              .formatted(path));
    }
    return Devices.open(path);
  }

  /** Refuses devices that are missing, named twice, in use or, unless forced, not blank. */
  public static void requireFree(List<OsdDevices> osds, boolean force) throws IOException {
    Set<Path> seen = new HashSet<>();
    for (Path path : osds.stream().flatMap(osd -> osd.byRole.values().stream()).toList()) {
      if (!seen.add(path.toRealPath())) {
        throw new IOException(path + " is named twice; a device serves one OSD in one role");
      }
      try (BlockDevice device = openToErase(path)) {
        Optional<String> held = force ? Optional.empty() : ForeignData.describe(device);
        if (held.isPresent()) {
          throw new IOException(
              path + " holds " + held.get() + "; to erase it, run again with --force");
        }
      }
    }
  }
}
