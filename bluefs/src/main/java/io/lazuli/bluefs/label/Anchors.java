package io.lazuli.bluefs.label;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZonedDevice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The fixed places from which everything else on a device is found. Each starts with a label. */
public final class Anchors {
  /** A label and two superblock slots. */
  public static final int ANCHOR_BYTES = 3 * BLOCK_BYTES;

  /** Left unused but for the first anchor, because other tools scribble here. */
  static final int HEAD_BYTES = 1 << 20;

  public static final long MIN_PLAIN_BYTES = 16 << 20;

  private static final List<Long> PLAIN_OFFSETS = List.of(0L, 8L << 20, 1L << 30, 64L << 30);

  /** Two to alternate between, and one in case a zone wears out. */
  private static final int ZONE_COUNT = 3;

  private static final int ZONES_PER_REPORT = 256;

  private Anchors() {}

  /** The anchors that may be overwritten in place. */
  public static List<Long> inPlace(BlockDevice device) throws IOException {
    if (device instanceof ZonedDevice zoned) {
      return zoned.report(0).state() == Zone.State.CONVENTIONAL ? List.of(0L) : List.of();
    }
    return PLAIN_OFFSETS.stream()
        .filter(offset -> offset + ANCHOR_BYTES <= device.info().sizeBytes())
        .toList();
  }

  /** The anchors of a zoned device: its first sequential zones, as they are now. */
  public static List<Zone> zones(ZonedDevice device) throws IOException {
    List<Zone> anchors = new ArrayList<>();
    int count = device.geometry().zoneCount();
    for (int first = 0; first < count && anchors.size() < ZONE_COUNT; first += ZONES_PER_REPORT) {
      device.report(first, Math.min(ZONES_PER_REPORT, count - first)).stream()
          .filter(zone -> zone.state() != Zone.State.CONVENTIONAL)
          .limit(ZONE_COUNT - anchors.size())
          .forEach(anchors::add);
    }
    return anchors;
  }

  /** What a plain device must never allocate, including an anchor that would fit once it grows. */
  public static List<Extent> reserved(long sizeBytes) {
    return PLAIN_OFFSETS.stream()
        .filter(offset -> offset < sizeBytes)
        .map(
            offset ->
                Extent.between(
                    offset,
                    Math.min(sizeBytes, offset + (offset == 0 ? HEAD_BYTES : ANCHOR_BYTES))))
        .toList();
  }
}
