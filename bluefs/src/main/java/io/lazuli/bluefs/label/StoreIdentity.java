package io.lazuli.bluefs.label;

import java.util.Map;
import java.util.UUID;

/**
 * Whose store a device holds.
 *
 * @param properties anything else that must be readable without mounting; about 3.9 KiB in all
 */
public record StoreIdentity(UUID clusterId, int osdId, Map<String, String> properties) {
  public StoreIdentity {
    properties = Map.copyOf(properties);
  }
}
