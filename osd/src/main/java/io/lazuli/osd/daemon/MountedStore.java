package io.lazuli.osd.daemon;

import io.lazuli.bluefs.BlueFs;
import io.lazuli.bluefs.DeviceSet;
import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.bluefs.label.Labels;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.bluestore.zoned.ZonedSpace;
import io.lazuli.device.DeviceInfo;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityName;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Supplier;

/**
 * A store, and what its label says of the OSD that lives on it.
 *
 * @param uuid names this formatting of the device
 * @param alerts the health warnings that are in force, by Ceph's codes
 */
record MountedStore(
    ObjectStore objects,
    UUID fsid,
    int osd,
    UUID uuid,
    DeviceInfo device,
    Supplier<Map<String, String>> alerts) {
  static final String UUID_PROPERTY = "osd_uuid";

  /** Mounts the devices, unless their label names another OSD or cluster than the settings do. */
  static MountedStore mount(DevicePaths paths, Config config, MemoryBudget memory)
      throws IOException {
    DeviceSet devices = paths.open();
    StoreIdentity identity;
    try {
      identity = identify(devices, config);
    } catch (IOException | RuntimeException e) {
      devices.close();
      throw e;
    }
    BlueStore store = BlueStore.open(devices, memory);
    return new MountedStore(
        store,
        identity.clusterId(),
        identity.osdId(),
        UUID.fromString(identity.properties().getOrDefault(UUID_PROPERTY, "")),
        devices.main().info(),
        () -> alertsOf(store.fileSystem()));
  }

  /** Empty unless the main device is zoned. */
  Optional<ZonedSpace> zonedSpace() {
    return objects instanceof BlueStore engine ? engine.zonedSpace() : Optional.empty();
  }

  private static StoreIdentity identify(DeviceSet devices, Config config) throws IOException {
    String name = devices.main().info().name();
    StoreIdentity identity =
        Labels.read(devices.main())
            .map(DeviceLabel::identity)
            .filter(found -> found.properties().containsKey(UUID_PROPERTY))
            .orElseThrow(
                () -> new IOException(name + " holds no OSD; it was never formatted, or wiped"));
    String fsid = config.get(ProtocolSettings.FSID);
    if (!fsid.isEmpty() && !fsid.equalsIgnoreCase(identity.clusterId().toString())) {
      throw new IOException(
          "%s belongs to cluster %s, not %s".formatted(name, identity.clusterId(), fsid));
    }
    if (!config.name().equals(EntityName.osd(identity.osdId()))) {
      throw new IOException(
          "%s belongs to osd.%d, not %s".formatted(name, identity.osdId(), config.name()));
    }
    return identity;
  }

  private static Map<String, String> alertsOf(BlueFs files) {
    long spilledBytes = files.usage().spilledBytes();
    return spilledBytes == 0
        ? Map.of()
        : Map.of(
            "BLUEFS_SPILLOVER",
            Math.max(1, spilledBytes >> 20)
                + " MiB of metadata is on the main device; enlarge the DB device");
  }
}
