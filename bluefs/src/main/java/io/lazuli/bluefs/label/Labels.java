package io.lazuli.bluefs.label;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZonedDevice;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads, mends and erases the copies of a device's label. */
public final class Labels {
  private static final Logger LOG = LoggerFactory.getLogger(Labels.class);

  private Labels() {}

  /**
   * Returns the label, if any copy is intact. The first such copy decides the generation, since a
   * device may have grown over the remains of another store.
   */
  public static Optional<DeviceLabel> read(BlockDevice device) throws IOException {
    DeviceLabel newest = null;
    for (long offset : offsets(device)) {
      DeviceLabel copy = readCopy(device, offset);
      if (copy != null
          && (newest == null
              || (copy.generation() == newest.generation()
                  && copy.revision() > newest.revision()))) {
        newest = copy;
      }
    }
    return Optional.ofNullable(newest);
  }

  /** Returns the label at one place, or null if it is unreadable or not intact. */
  public static @Nullable DeviceLabel readCopy(BlockDevice device, long offset) throws IOException {
    ByteBuf block = Unpooled.wrappedBuffer(new byte[BLOCK_BYTES]).clear();
    try {
      device.read(offset, block, BLOCK_BYTES);
    } catch (IOException e) {
      LOG.warn("passing over a copy of the label: {}", e.getMessage());
      return null;
    }
    ByteBuf body = LabelCodec.BLOCK.open(block, 0);
    return body == null ? null : LabelCodec.decodeBody(body);
  }

  /**
   * Rewrites the in-place copies that differ from {@code label}, one at a time so that a power cut
   * tears at most one. Copies in zones are written with the journal.
   */
  public static void mend(BlockDevice device, DeviceLabel label) throws IOException {
    List<Long> stale = new ArrayList<>();
    for (long offset : Anchors.inPlace(device)) {
      DeviceLabel copy = readCopy(device, offset);
      if (!label.equals(copy)) {
        // An intact copy may be the last one, so it waits until the broken ones are good.
        stale.add(copy == null ? 0 : stale.size(), offset);
      }
    }
    for (long offset : stale) {
      device.write(offset, LabelCodec.encode(label));
      device.flush();
    }
  }

  /** Erases every copy of the label, and every place where {@link ForeignData} looks. */
  public static void wipe(BlockDevice device) throws IOException {
    if (device instanceof ZonedDevice zoned) {
      for (Zone zone : zoned.reportAll()) {
        if (zone.state() == Zone.State.ACTIVE || zone.state() == Zone.State.FULL) {
          zoned.reset(zone.index());
        }
      }
    }
    for (Extent place : ForeignData.places(device)) {
      // Writing only where needed keeps a sparse file sparse.
      if (!ForeignData.isBlank(device, place)) {
        device.write(place.offset(), Unpooled.wrappedBuffer(new byte[(int) place.length()]));
      }
    }
    device.flush();
  }

  /** The copies in worn-out zones cannot be erased, so they do not count. */
  private static List<Long> offsets(BlockDevice device) throws IOException {
    List<Long> offsets = new ArrayList<>(Anchors.inPlace(device));
    if (device instanceof ZonedDevice zoned) {
      Anchors.zones(zoned).stream()
          .filter(zone -> zone.state().isUsable() && zone.writtenBytes() > 0)
          .forEach(zone -> offsets.add(zone.start()));
    }
    return offsets;
  }
}
