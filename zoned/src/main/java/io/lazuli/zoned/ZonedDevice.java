package io.lazuli.zoned;

import io.lazuli.device.BlockDevice;
import java.io.IOException;
import java.util.List;

/**
 * A device whose zones must be written sequentially.
 *
 * <p>A write must start at its zone's write pointer and end within the zone's capacity. The kernel
 * may reorder requests, so a zone may have only one write in flight. After a failed write the
 * pointer is unknown until the zone is reported again. A power cut may move a pointer back as far
 * as the last flush, and may undo a reset or finish that no flush has followed.
 */
public interface ZonedDevice extends BlockDevice {
  ZoneGeometry geometry();

  /** Reports {@code count} zones, starting with the zone numbered {@code first}. */
  List<Zone> report(int first, int count) throws IOException;

  default Zone report(int zone) throws IOException {
    return report(zone, 1).get(0);
  }

  default List<Zone> reportAll() throws IOException {
    return report(0, geometry().zoneCount());
  }

  /** Empties the zone. */
  void reset(int zone) throws IOException;

  /** Makes the zone full without writing to it, so that it no longer counts as active. */
  void finish(int zone) throws IOException;
}
