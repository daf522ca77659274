package io.lazuli.bluefs;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluefs.journal.Journal;
import io.lazuli.bluefs.label.Anchors;
import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.bluefs.label.DeviceRole;
import io.lazuli.bluefs.label.ForeignData;
import io.lazuli.bluefs.label.LabelCodec;
import io.lazuli.bluefs.label.Labels;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DeviceInfo;
import io.lazuli.zoned.ZonedDevice;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The labels of all the devices of one store. */
final class StoreLabels {
  private final DeviceSet devices;
  private final Map<DeviceRole, DeviceLabel> labels = new EnumMap<>(DeviceRole.class);

  private StoreLabels(DeviceSet devices) {
    this.devices = devices;
  }

  /** Makes labels of a new generation, if the devices are fit to carry them. Writes nothing. */
  static StoreLabels create(DeviceSet devices, StoreIdentity identity, boolean force)
      throws IOException {
    StoreLabels created = new StoreLabels(devices);
    long generation = Journal.newId();
    for (Map.Entry<DeviceRole, BlockDevice> entry : devices.byRole().entrySet()) {
      BlockDevice device = entry.getValue();
      requireFit(entry.getKey(), device);
      Optional<String> held = force ? Optional.empty() : ForeignData.describe(device);
      if (held.isPresent()) {
        throw new IOException(
            device.info().name()
                + " holds "
                + held.get()
                + "; to erase it, run again with --force");
      }
      DeviceLabel label =
          new DeviceLabel(
              identity,
              generation,
              1,
              entry.getKey(),
              devices.byRole().keySet(),
              device.info().sizeBytes());
      LabelCodec.encode(label);
      created.labels.put(entry.getKey(), label);
    }
    return created;
  }

  private static void requireFit(DeviceRole role, BlockDevice device) throws IOException {
    DeviceInfo info = device.info();
    if (role != DeviceRole.MAIN && device instanceof ZonedDevice) {
      throw new IOException(info.name() + " is zoned, and cannot be a " + role + " device");
    }
    if (!(device instanceof ZonedDevice) && info.sizeBytes() < Anchors.MIN_PLAIN_BYTES) {
      throw new IOException(
          info.name()
              + " has "
              + info.sizeBytes()
              + " bytes; a store needs "
              + Anchors.MIN_PLAIN_BYTES);
    }
  }

  /** Reads the labels, and refuses devices that are not exactly those of one store. */
  static StoreLabels read(DeviceSet devices) throws IOException {
    StoreLabels found = new StoreLabels(devices);
    for (Map.Entry<DeviceRole, BlockDevice> entry : devices.byRole().entrySet()) {
      DeviceInfo info = entry.getValue().info();
      DeviceLabel label = labelOf(entry.getValue());
      found.labels.put(entry.getKey(), label);
      if (label.role() != entry.getKey() || label.generation() != found.main().generation()) {
        throw new IOException(
            info.name()
                + " is not this store's "
                + entry.getKey()
                + " device, but "
                + label.describe());
      }
      if (info.sizeBytes() < label.sizeBytes()) {
        throw new IOException(
            info.name()
                + " has shrunk from "
                + label.sizeBytes()
                + " to "
                + info.sizeBytes()
                + " bytes; restore its size");
      }
    }
    for (DeviceRole role : found.main().storeRoles()) {
      if (!found.labels.containsKey(role)) {
        throw new IOException(
            devices.main().info().name()
                + " needs its "
                + role
                + " device; name it with --"
                + role.name().toLowerCase(Locale.ROOT)
                + "-device");
      }
    }
    return found;
  }

  private static DeviceLabel labelOf(BlockDevice device) throws IOException {
    Optional<DeviceLabel> label = Labels.read(device);
    if (label.isEmpty()) {
      throw new IOException(
          device.info().name()
              + " has no Lazuli label: it "
              + ForeignData.describe(device).map(held -> "holds " + held).orElse("is blank"));
    }
    return label.get();
  }

  synchronized DeviceLabel main() {
    return requireNonNull(labels.get(DeviceRole.MAIN));
  }

  /** Brings the labels in memory up to date with the identity and the devices' sizes. */
  synchronized void revise(StoreIdentity identity) {
    LabelCodec.encode(main().revise(identity, 0));
    devices
        .byRole()
        .forEach(
            (role, device) ->
                labels.computeIfPresent(
                    role, (key, label) -> label.revise(identity, device.info().sizeBytes())));
  }

  /** Writes the copies that are missing, damaged or out of date. The main device's come last. */
  synchronized void mend() throws IOException {
    for (DeviceRole role : List.of(DeviceRole.WAL, DeviceRole.DB, DeviceRole.MAIN)) {
      BlockDevice device = devices.byRole().get(role);
      if (device != null) {
        Labels.mend(device, requireNonNull(labels.get(role)));
      }
    }
  }
}
