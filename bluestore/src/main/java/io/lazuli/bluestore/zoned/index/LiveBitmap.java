package io.lazuli.bluestore.zoned.index;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The stored bitmap of each zone's live blocks, changed through RocksDB's XOR merge. */
final class LiveBitmap {
  private static final int REGION_BLOCKS = 256;
  private static final int VALUE_BYTES = REGION_BLOCKS / Byte.SIZE;

  private final Map<Bytes, BitSet> flips = new HashMap<>();

  void flip(DataZone zone, Placement placement) {
    int end = zone.blockAt(placement.offset() + placement.length());
    for (int block = zone.blockAt(placement.offset()); block < end; ) {
      int first = block % REGION_BLOCKS;
      int count = Math.min(end - block, REGION_BLOCKS - first);
      flips
          .computeIfAbsent(
              ZonedKeys.LIVE.of(zone.index(), block / REGION_BLOCKS),
              key -> new BitSet(REGION_BLOCKS))
          .flip(first, first + count);
      block += count;
    }
  }

  void save(Batch batch) {
    flips.forEach(
        (key, bits) -> batch.xor(key, Bytes.wrap(Arrays.copyOf(bits.toByteArray(), VALUE_BYTES))));
  }

  static BitSet load(Database database, DataZone zone) {
    byte[] bits = new byte[regions(zone.zone.capacityBytes()) * VALUE_BYTES];
    ZonedKeys.LIVE.scanZone(
        database,
        zone.index(),
        (number, value) -> {
          long start = Integer.toUnsignedLong((int) number) * VALUE_BYTES;
          if (value.length() != VALUE_BYTES || start >= bits.length) {
            throw new DecodeException("cannot decode the live bitmap of zone " + zone.index());
          }
          System.arraycopy(value.array(), 0, bits, (int) start, VALUE_BYTES);
        });
    return BitSet.valueOf(bits);
  }

  static void delete(Batch batch, DataZone zone) {
    for (int region = 0; region < regions(zone.committedBytes); region++) {
      batch.delete(Column.SPACE, ZonedKeys.LIVE.of(zone.index(), region));
    }
  }

  /** Returns the parts of a placement in the zone whose blocks are set in {@code live}. */
  static List<Placement> liveParts(DataZone zone, BitSet live, Placement placement) {
    List<Placement> parts = new ArrayList<>(1);
    int first = zone.blockAt(placement.offset());
    BitSet own = live.get(first, first + (int) (placement.length() / BLOCK_BYTES));
    for (int start = own.nextSetBit(0);
        start >= 0;
        start = own.nextSetBit(own.nextClearBit(start))) {
      parts.add(
          placement.part(
              (long) start * BLOCK_BYTES, (long) (own.nextClearBit(start) - start) * BLOCK_BYTES));
    }
    return parts;
  }

  private static int regions(long bytes) {
    return (int) ((bytes / BLOCK_BYTES + REGION_BLOCKS - 1) / REGION_BLOCKS);
  }
}
