package io.lazuli.bluefs.label;

import java.util.Locale;
import java.util.Set;

/**
 * The label of one device of a store.
 *
 * @param generation random, chosen at format and shared by the store's devices
 * @param revision counts changes to the label, so that the newest copy is known
 * @param storeRoles the roles of all the store's devices
 * @param sizeBytes the size of the device when the store last started
 */
public record DeviceLabel(
    StoreIdentity identity,
    long generation,
    long revision,
    DeviceRole role,
    Set<DeviceRole> storeRoles,
    long sizeBytes) {
  public DeviceLabel {
    storeRoles = Set.copyOf(storeRoles);
  }

  /** Returns the next revision, or this one if nothing changes. */
  public DeviceLabel revise(StoreIdentity newIdentity, long newSizeBytes) {
    if (newIdentity.equals(identity) && newSizeBytes == sizeBytes) {
      return this;
    }
    return new DeviceLabel(newIdentity, generation, revision + 1, role, storeRoles, newSizeBytes);
  }

  /** Names the device for a message. */
  public String describe() {
    return "the "
        + role.name().toLowerCase(Locale.ROOT)
        + " device of osd."
        + identity.osdId()
        + " in cluster "
        + identity.clusterId();
  }
}
