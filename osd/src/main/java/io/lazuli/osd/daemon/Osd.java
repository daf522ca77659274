package io.lazuli.osd.daemon;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.osd.settings.OsdSettings;
import io.lazuli.protocol.config.Config;
import java.io.IOException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** A running OSD, and the ways to make one. */
public interface Osd extends AutoCloseable {
  /**
   * Makes the devices those of a new, empty OSD.
   *
   * @param uuid what the monitors know this OSD by; see {@code ceph osd create}
   * @param force whether to erase devices that hold anything
   */
  static void format(DevicePaths devices, UUID fsid, int id, UUID uuid, boolean force)
      throws IOException {
    StoreIdentity identity =
        new StoreIdentity(fsid, id, Map.of(MountedStore.UUID_PROPERTY, uuid.toString()));
    BlueStore.format(devices.open(), MemoryBudget.DEFAULT, identity, force).close();
  }

  /**
   * Mounts the devices and listens. It does not wait for the monitors; {@link #booted} does.
   *
   * @param config named {@code osd.N}
   * @throws IOException naming the cause, if a device or the port cannot be used
   */
  static Osd start(Config config, DevicePaths devices) throws IOException {
    OsdSettings.ALL.forEach(config::get);
    return OsdProcess.start(config, MountedStore.mount(devices, config, memoryBudget(config)));
  }

  /** The memory of an OSD with these settings on this host; its JVM needs the budget's flags. */
  static MemoryBudget memoryBudget(Config config) {
    return new MemoryBudget(config.get(OsdSettings.OSD_MEMORY_TARGET)).withinSystemLimit();
  }

  /** Completes when the map shows this OSD up, or fails as {@link #ended} does. */
  CompletableFuture<Void> booted();

  /**
   * Completes when the OSD has stopped: normally if it was closed, otherwise with the cause. After
   * a failure the process should exit, since a thread may be stuck in the device for good.
   */
  CompletableFuture<Void> ended();

  /** Its counters and latency histograms, as {@code ceph tell osd.N perf dump} gives them. */
  CompletableFuture<JsonNode> perfDump();

  /** Hands its PGs to other OSDs, waiting a few seconds at most for the monitors, and stops. */
  @Override
  void close();
}
