package io.lazuli.bluestore.zoned.index;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.device.Extent;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZoneGeometry;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Says that consecutive addresses are at consecutive offsets within one zone of the device. */
public record Placement(long address, long offset, long length) {
  public Extent addresses() {
    return new Extent(address, length);
  }

  public Extent onDevice() {
    return new Extent(offset, length);
  }

  /** Returns the part that starts {@code skipped} bytes in. */
  public Placement part(long skipped, long partLength) {
    Objects.checkFromIndexSize(skipped, partLength, length);
    return new Placement(address + skipped, offset + skipped, partLength);
  }

  /** Returns the part with these addresses, which must overlap this placement's. */
  Placement within(Extent range) {
    long from = Math.max(address, range.offset());
    return part(from - address, Math.min(address + length, range.end()) - from);
  }

  boolean isContinuedBy(Placement next) {
    return next.address == address + length && next.offset == offset + length;
  }

  /** Adds {@code next} to the list, growing the last element instead if that is possible. */
  static void append(List<Placement> list, Placement next, ZoneGeometry geometry) {
    Placement last = list.isEmpty() ? null : list.get(list.size() - 1);
    if (last != null && last.isContinuedBy(next) && next.offset % geometry.zoneBytes() != 0) {
      list.set(
          list.size() - 1, new Placement(last.address, last.offset, last.length + next.length));
    } else {
      list.add(next);
    }
  }

  /** Writes placements of one zone, in blocks, with offsets relative to its start. */
  static Encoder encode(Encoder out, List<Placement> placements, long zoneStart) {
    out.varint(placements.size());
    for (Placement next : placements) {
      out.varint(next.address / BLOCK_BYTES)
          .varint((next.offset - zoneStart) / BLOCK_BYTES)
          .varint(next.length / BLOCK_BYTES);
    }
    return out;
  }

  static List<Placement> decode(Decoder in, Zone zone) {
    int zoneBlocks = (int) (zone.capacityBytes() / BLOCK_BYTES);
    List<Placement> placements = new ArrayList<>(1);
    for (int count = in.count(); count > 0; count--) {
      long address = in.varint();
      int first = in.bounded(zoneBlocks);
      int blocks = in.bounded(zoneBlocks - first);
      if (blocks == 0 || address < 0 || address > ZonedKeys.MAX_BLOCK) {
        throw in.damaged("a placement is empty or has no valid address");
      }
      placements.add(
          new Placement(
              address * BLOCK_BYTES,
              zone.start() + (long) first * BLOCK_BYTES,
              (long) blocks * BLOCK_BYTES));
    }
    return placements;
  }
}
