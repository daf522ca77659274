package io.lazuli.bluestore.zoned.index;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What one zone holds, from its own keys alone: which addresses were put where, and which of those
 * blocks are still live.
 *
 * @param placed the zone's segments, or for a relocation zone its entries in the reverse index
 * @param reverseKeys the keys of those entries
 */
record ZoneContents(DataZone zone, List<Placement> placed, BitSet live, List<Bytes> reverseKeys) {
  static ZoneContents load(Database database, DataZone zone, List<Placement> segments) {
    List<Placement> placed = new ArrayList<>(segments);
    List<Bytes> keys = new ArrayList<>();
    if (zone.relocated) {
      ZonedKeys.REVERSE.scanZone(
          database,
          zone.index(),
          (number, value) -> {
            keys.add(ZonedKeys.REVERSE.of(number));
            placed.addAll(Placement.decode(ZonedKeys.REVERSE.read(value), zone.zone));
          });
    }
    return new ZoneContents(zone, placed, LiveBitmap.load(database, zone), keys);
  }

  /** Adds one entry to the reverse index, for data that has been moved into the zone. */
  static void addArrivals(Batch batch, DataZone zone, List<Placement> arrivals) {
    Bytes key = ZonedKeys.REVERSE.of(zone.index(), zone.blockAt(arrivals.get(0).offset()));
    batch.put(
        Column.SPACE,
        key,
        Bytes.wrap(Placement.encode(ZonedKeys.newValue(), arrivals, zone.zone.start()).finish()));
  }

  List<Placement> livePlacements() {
    return placed.stream()
        .flatMap(placement -> LiveBitmap.liveParts(zone, live, placement).stream())
        .collect(Collectors.toCollection(ArrayList::new));
  }

  void delete(Batch batch) {
    batch.delete(Column.SPACE, ZonedKeys.ZONE.of(zone.index()));
    reverseKeys.forEach(key -> batch.delete(Column.SPACE, key));
    LiveBitmap.delete(batch, zone);
  }
}
