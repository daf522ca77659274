package io.lazuli.tools.daemon;

import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.osd.settings.OsdSettings;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.config.Setting;
import io.lazuli.s3.settings.S3Settings;
import io.lazuli.tools.status.StatusServer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Every setting of every part. One ceph.conf serves them all, so each daemon knows each name. */
public final class AllSettings {
  private AllSettings() {}

  /** By the heading under which the manual lists them. */
  public static Map<String, List<Setting<?>>> byPart() {
    Map<String, List<Setting<?>>> parts = new LinkedHashMap<>();
    parts.put("Connections and authentication", ProtocolSettings.ALL);
    parts.put("Every daemon", DaemonCommand.SETTINGS);
    parts.put("Monitors", MonitorSettings.ALL);
    parts.put("The status page", StatusServer.SETTINGS);
    parts.put("OSDs", OsdSettings.ALL);
    parts.put("S3 gateways", S3Settings.ALL);
    return parts;
  }

  public static List<Setting<?>> list() {
    return byPart().values().stream().flatMap(List::stream).toList();
  }
}
