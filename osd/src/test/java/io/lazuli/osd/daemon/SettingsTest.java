package io.lazuli.osd.daemon;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.osd.settings.LiveConfig;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityName;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SettingsTest {
  @Test
  void centralValuesYieldToTheFileAndBadOnesChangeNothing() {
    LiveConfig config =
        new LiveConfig(Config.empty(EntityName.osd(0)).with("osd_device_timeout", "7s"));

    config.onCentral(Map.of("osd_device_timeout", "9s", "osd_heartbeat_grace", "3s"));
    config.onCentral(Map.of("osd_heartbeat_grace", "soon"));

    assertThat(config.timing().deviceTimeout()).hasSeconds(7);
    assertThat(config.timing().heartbeatGrace()).hasSeconds(3);
  }
}
