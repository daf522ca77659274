package io.lazuli.zoned;

import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.List;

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

  public Extent extentOf(int zone) {
    return new Extent(startOf(zone), zoneBytes);
  }

  /** Cuts the extent at every zone boundary. */
  public List<Extent> split(Extent extent) {
    List<Extent> parts = new ArrayList<>(1);
    for (long offset = extent.offset(); offset < extent.end(); ) {
      long end = Math.min(extent.end(), startOf(zoneOf(offset) + 1));
      parts.add(Extent.between(offset, end));
      offset = end;
    }
    return parts;
  }
}
