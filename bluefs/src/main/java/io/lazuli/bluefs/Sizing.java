package io.lazuli.bluefs;

import io.lazuli.bluefs.catalog.FileKind;
import io.lazuli.bluefs.catalog.VolumeId;
import io.lazuli.bluefs.volume.PlainVolume;
import io.lazuli.bluefs.volume.Volumes;
import io.lazuli.bluefs.volume.ZonedVolume;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.space.SharedSpace;
import io.lazuli.zoned.ZonedDevice;
import io.lazuli.zoned.space.ZoneBudget;

/** How much room metadata gets. Each figure leaves a full store enough to flush and compact. */
public final class Sizing {
  private static final long MIB = 1 << 20;
  private static final long MAX_LOG_BYTES = 256 * MIB;
  private static final long MAX_PLAIN_TABLE_BYTES = 64 * MIB;
  private static final long MAX_ZONED_TABLE_BYTES = 256 * MIB;
  private static final long MAX_CACHE_BYTES = 32 * MIB;

  private final Volumes volumes;

  Sizing(Volumes volumes) {
    this.volumes = volumes;
  }

  /** What data must leave of a plain device: 96 MiB and 2%, but at most a quarter. */
  static long reserveBytes(long deviceBytes) {
    return Blocks.roundUp(Math.min(deviceBytes / 4, 96 * MIB + deviceBytes / 50));
  }

  /** The size of a table: one zone, or a small part of the reserve. */
  public long tableBytes() {
    if (volumes.get(VolumeId.MAIN) instanceof ZonedVolume zoned) {
      return Math.min(MAX_ZONED_TABLE_BYTES, zoned.pool().budget().zoneBytes());
    }
    return Math.min(MAX_PLAIN_TABLE_BYTES, space().reserveBytes() / 16);
  }

  /** How much space logs should fill at most. It shrinks as the device fills. */
  public long logBytes() {
    long onMain;
    if (volumes.get(VolumeId.MAIN) instanceof ZonedVolume zoned) {
      ZoneBudget budget = zoned.pool().budget();
      int plenty = Math.max(0, zoned.pool().spareZones()) + budget.metadataZones();
      onMain = Math.max(budget.zoneBytes() / 2, plenty * budget.zoneBytes() / 24);
    } else {
      onMain = space().reserveBytes() / 8 + space().dataAvailableBytes() / 16;
    }
    return Math.min(MAX_LOG_BYTES, onMain);
  }

  /** The memory for tables just written. Only where reading them back would disturb writing. */
  public long cacheBytes() {
    BlockDevice device = volumes.get(volumes.preferenceFor(FileKind.TABLE).get(0)).device();
    return device instanceof ZonedDevice || device.info().rotational()
        ? Math.min(MAX_CACHE_BYTES, 8 * tableBytes())
        : 0;
  }

  private SharedSpace space() {
    return ((PlainVolume) volumes.get(VolumeId.MAIN)).space();
  }
}
