package io.lazuli.zoned.emulator;

/** The kinds of zoned device that can be emulated. */
public enum ZoneModel {
  /** An NVMe ZNS drive: capacity below zone size, few active zones, no conventional ones. */
  ZNS,
  /** A host-managed SMR disk: rotational, with conventional zones at its start. */
  SMR;

  private static final long SMALLEST_ZONE_BYTES = 4 << 20;
  private static final long LARGEST_ZONE_BYTES = 256 << 20;
  private static final int PREFERRED_ZONE_COUNT = 128;

  /**
   * A typical layout of about {@code sizeBytes}, with at least 128 zones where that is possible.
   */
  public EmulatedLayout layout(long sizeBytes) {
    long preferred = Long.highestOneBit(sizeBytes / PREFERRED_ZONE_COUNT);
    long zoneBytes = Math.max(SMALLEST_ZONE_BYTES, Math.min(LARGEST_ZONE_BYTES, preferred));
    return layout(Math.toIntExact(sizeBytes / zoneBytes), zoneBytes);
  }

  public EmulatedLayout layout(int zoneCount, long zoneBytes) {
    return switch (this) {
      case ZNS ->
          new EmulatedLayout(zoneCount, zoneBytes, zoneBytes - zoneBytes / 16, 0, 14, false);
      case SMR ->
          new EmulatedLayout(
              zoneCount, zoneBytes, zoneBytes, Math.max(1, zoneCount / 100), 128, true);
    };
  }
}
