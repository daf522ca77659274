package io.lazuli.bluestore.zoned.index;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Reads the whole index for fsck, one zone at a time. Nothing else may be changing it. */
public final class Audit {
  private final Database database;
  private final DataZones zones;
  private final Locator locator;
  private final Ledger ledger;

  public Audit(Database database, DataZones zones, Locator locator, Ledger ledger) {
    this.database = database;
    this.zones = zones;
    this.locator = locator;
    this.ledger = ledger;
  }

  public void forEachLive(Consumer<Extent> visitor) {
    for (DataZone zone : zones.all()) {
      ledger.contentsOf(zone).livePlacements().forEach(place -> visitor.accept(place.addresses()));
    }
  }

  /** Whether data that is not marked as live is still where it was first written. */
  public boolean isIntact(Extent addresses) {
    synchronized (zones) {
      List<Placement> homes = zones.segments.overlapping(addresses);
      return homes.stream()
              .filter(home -> !zones.at(home.offset()).evacuating)
              .mapToLong(home -> home.within(addresses).length())
              .sum()
          == addresses.length();
    }
  }

  /** The zones whose write pointer is behind their committed data. Needs no I/O. */
  public List<String> lostData() {
    return zones.all().stream()
        .filter(zone -> zones.liveBytes(zone) > 0 && zone.committedBytes > zone.zone.writtenBytes())
        .map(
            zone ->
                "zone "
                    + zone.index()
                    + " has lost object data: it is "
                    + zone.zone.state()
                    + " with "
                    + zone.zone.writtenBytes()
                    + " bytes written, but "
                    + zone.committedBytes
                    + " were committed")
        .toList();
  }

  /**
   * Compares each zone's count, bitmap and reverse index with one another and with the forwarding.
   */
  public List<String> checkAccounting() {
    List<String> faults = new ArrayList<>();
    long relocatedBytes = 0;
    for (DataZone zone : zones.all()) {
      ZoneContents contents = ledger.contentsOf(zone);
      long marked = (long) contents.live().cardinality() * BLOCK_BYTES;
      List<Placement> live = contents.livePlacements();
      long indexed = live.stream().mapToLong(Placement::length).sum();
      if (marked != zones.liveBytes(zone) || marked != indexed) {
        faults.add(
            "zone "
                + zone.index()
                + " counts "
                + zones.liveBytes(zone)
                + " live bytes, its bitmap "
                + marked
                + " and its index "
                + indexed);
      }
      live.stream()
          .filter(place -> !isFoundThere(place))
          .findFirst()
          .ifPresent(
              place ->
                  faults.add(
                      "zone "
                          + zone.index()
                          + " holds address "
                          + place.address()
                          + ", but reads would look elsewhere"));
      relocatedBytes += zone.relocated ? marked : 0;
    }
    long forwarded = Forwarding.mappedBytes(database);
    if (forwarded != relocatedBytes) {
      faults.add(
          forwarded + " bytes are forwarded, but the cleaner's zones hold " + relocatedBytes);
    }
    return faults;
  }

  private boolean isFoundThere(Placement place) {
    try {
      return locator.locate(place.addresses(), new Forwarding(database)).equals(List.of(place));
    } catch (DecodeException e) {
      return false;
    }
  }
}
