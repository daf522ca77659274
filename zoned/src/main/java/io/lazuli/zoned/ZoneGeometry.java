package io.lazuli.zoned;

/**
 * How a device is divided.
 *
 * @param zoneBytes the distance between the starts of two zones
 * @param maxActiveZones how many zones may be partly written at once: the lower of the device's
 *     open and active limits, or the number of zones if it has neither
 */
public record ZoneGeometry(int zoneCount, long zoneBytes, int maxActiveZones) {
  public int zoneOf(long offset) {
    return Math.toIntExact(offset / zoneBytes);
  }

  public long startOf(int zone) {
    return zone * zoneBytes;
  }
}
