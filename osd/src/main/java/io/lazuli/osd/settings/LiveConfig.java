package io.lazuli.osd.settings;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ConfigException;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An OSD's own settings, over those that the monitors keep for it. Thread-safe. */
public final class LiveConfig {
  private static final Logger LOG = LoggerFactory.getLogger(LiveConfig.class);

  private final Config local;
  private volatile Config config;
  private volatile Timing timing;

  public LiveConfig(Config local) {
    this.local = local;
    config = local;
    timing = Timing.of(local);
  }

  public Config config() {
    return config;
  }

  public Timing timing() {
    return timing;
  }

  /** Takes the monitors' values. A bad one leaves all as they were: it must not stop every OSD. */
  public void onCentral(Map<String, String> values) {
    try {
      Config merged = local.withFallbacks(values);
      timing = Timing.of(merged);
      config = merged;
    } catch (ConfigException e) {
      LOG.warn("ignoring the monitors' settings: {}", e.getMessage());
    }
  }
}
