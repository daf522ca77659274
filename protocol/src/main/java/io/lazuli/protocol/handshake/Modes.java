package io.lazuli.protocol.handshake;

import io.lazuli.protocol.auth.ConnectionMode;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityType;
import java.util.List;

/** The connection modes that the settings allow, by who talks to whom. */
public record Modes(
    List<ConnectionMode> toMonitor,
    List<ConnectionMode> asMonitor,
    List<ConnectionMode> toOsd,
    List<ConnectionMode> asOsd,
    List<ConnectionMode> betweenOsds) {
  public static Modes of(Config config) {
    return new Modes(
        config.get(ProtocolSettings.MS_MON_CLIENT_MODE),
        config.get(ProtocolSettings.MS_MON_SERVICE_MODE),
        config.get(ProtocolSettings.MS_CLIENT_MODE),
        config.get(ProtocolSettings.MS_SERVICE_MODE),
        config.get(ProtocolSettings.MS_CLUSTER_MODE));
  }

  List<ConnectionMode> preferred(EntityType dialler, EntityType server) {
    return server == EntityType.OSD ? forOsd(dialler, toOsd) : toMonitor;
  }

  List<ConnectionMode> allowed(EntityType dialler, EntityType server) {
    return server == EntityType.OSD ? forOsd(dialler, asOsd) : asMonitor;
  }

  private List<ConnectionMode> forOsd(EntityType dialler, List<ConnectionMode> withClients) {
    return dialler == EntityType.OSD ? betweenOsds : withClients;
  }
}
