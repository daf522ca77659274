package io.lazuli.bluestore.zoned.index;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.zoned.Zone;
import java.util.ArrayList;
import java.util.List;

/** A zone that holds object data. Its changing fields are guarded by {@link DataZones}. */
public final class DataZone {
  /** The zone as it was when it was claimed or taken. */
  public final Zone zone;

  /** Whether the cleaner fills it, as opposed to new writes. */
  public final boolean relocated;

  /** How far the log had come when the zone was taken. */
  final long birthAddress;

  /** The stretches of the log that were written here. */
  final List<Placement> segments = new ArrayList<>(1);

  long liveBytes;

  /** Freed, but an earlier read may still ask for it. */
  long lingeringBytes;

  /** The end of the last data ever committed here, relative to the zone's start. */
  long committedBytes;

  /** Whether some of its segments' addresses have been moved away. */
  boolean evacuating;

  boolean open;
  boolean unreadable;
  int readsInFlight;

  DataZone(Zone zone, boolean relocated, long birthAddress) {
    this.zone = zone;
    this.relocated = relocated;
    this.birthAddress = birthAddress;
  }

  public int index() {
    return zone.index();
  }

  int blockAt(long offset) {
    return (int) ((offset - zone.start()) / BLOCK_BYTES);
  }

  long occupiedBytes() {
    return liveBytes + lingeringBytes;
  }

  /** What follows the committed data is left out, as a power cut may take it back. */
  Bytes encode() {
    long end = zone.start() + committedBytes;
    List<Placement> committed = new ArrayList<>(1);
    for (Placement segment : segments) {
      if (segment.offset() < end) {
        committed.add(segment.part(0, Math.min(segment.length(), end - segment.offset())));
      }
    }
    Encoder out =
        ZonedKeys.newValue()
            .u8(relocated ? 1 : 0)
            .varint(birthAddress / BLOCK_BYTES)
            .u8(evacuating ? 1 : 0);
    out.varint(liveBytes / BLOCK_BYTES).varint(committedBytes / BLOCK_BYTES);
    return Bytes.wrap(Placement.encode(out, committed, zone.start()).finish());
  }

  static DataZone decode(Zone zone, Bytes record) {
    Decoder in = ZonedKeys.ZONE.read(record);
    int blocks = (int) (zone.capacityBytes() / BLOCK_BYTES);
    DataZone decoded = new DataZone(zone, in.u8() != 0, in.varint() * BLOCK_BYTES);
    decoded.evacuating = in.u8() != 0;
    decoded.liveBytes = (long) in.bounded(blocks) * BLOCK_BYTES;
    decoded.committedBytes = (long) in.bounded(blocks) * BLOCK_BYTES;
    decoded.segments.addAll(Placement.decode(in, zone));
    in.end();
    return decoded;
  }
}
