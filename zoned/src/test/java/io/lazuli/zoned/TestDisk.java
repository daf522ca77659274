package io.lazuli.zoned;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.MemoryDisk;
import io.lazuli.zoned.emulator.EmulatedLayout;
import io.lazuli.zoned.emulator.EmulatedZonedDevice;
import io.lazuli.zoned.emulator.ZoneModel;
import java.io.IOException;

/** A {@link MemoryDisk} that is opened as a plain, a ZNS or an SMR device. */
public record TestDisk(MemoryDisk medium, Form form) {
  /** The kinds of device that a store runs on. */
  public enum Form {
    PLAIN,
    ZNS,
    SMR
  }

  /** A blank device of {@code zones} times {@code zoneBytes}. */
  public static TestDisk create(Form form, int zones, long zoneBytes, long seed)
      throws IOException {
    if (form == Form.PLAIN) {
      return new TestDisk(new MemoryDisk(zones * zoneBytes, seed), form);
    }
    return create(ZoneModel.valueOf(form.name()).layout(zones, zoneBytes), seed);
  }

  public static TestDisk create(EmulatedLayout layout, long seed) throws IOException {
    MemoryDisk medium = new MemoryDisk(layout.mediumBytes(), seed);
    try (BlockDevice device = medium.open()) {
      EmulatedZonedDevice.format(device, layout);
    }
    return new TestDisk(medium, layout.conventionalZones() == 0 ? Form.ZNS : Form.SMR);
  }

  /** Opens what is on the disk, as {@code Devices.open} does for a path. */
  public static BlockDevice open(MemoryDisk disk) throws IOException {
    BlockDevice device = disk.open();
    return EmulatedLayout.read(device).isPresent() ? EmulatedZonedDevice.open(device) : device;
  }

  public BlockDevice open() throws IOException {
    return open(medium);
  }

  /** Where on the medium a byte of the opened device is. Opens the disk. */
  public long mediumOffset(long deviceOffset) throws IOException {
    return deviceOffset
        + EmulatedLayout.read(medium.open()).map(EmulatedLayout::dataOffset).orElse(0L);
  }
}
