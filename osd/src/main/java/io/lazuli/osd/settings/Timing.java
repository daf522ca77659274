package io.lazuli.osd.settings;

import io.lazuli.osd.scrub.ScrubSchedule;
import io.lazuli.protocol.config.Config;
import java.time.Duration;

/** The settings that can change while an OSD runs, parsed once for each change. */
public record Timing(
    Duration heartbeatGrace, Duration deviceTimeout, Duration complaintTime, ScrubSchedule scrubs) {
  public static Timing of(Config config) {
    return new Timing(
        config.get(OsdSettings.OSD_HEARTBEAT_GRACE),
        config.get(OsdSettings.OSD_DEVICE_TIMEOUT),
        config.get(OsdSettings.OSD_OP_COMPLAINT_TIME),
        new ScrubSchedule(
            config.get(OsdSettings.OSD_SCRUB_MIN_INTERVAL),
            config.get(OsdSettings.OSD_DEEP_SCRUB_INTERVAL)));
  }
}
