package io.lazuli.bluestore.zoned.index;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.device.DamageException;
import io.lazuli.device.Extent;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.space.ZoneOwner;
import io.lazuli.zoned.space.ZonePool;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Makes every change to the stored index. The engine's commits and the cleaner's take turns here,
 * so a block that is freed while it is being copied is seen to be dead when the copy is recorded.
 */
public final class Ledger {
  /** The limit is raised in steps, so that most commits need not store it. */
  private static final long ADDRESS_STEP = 64 << 20;

  /** Data that has been copied, durably, to {@code newOffset}. */
  public record Copy(Placement source, long newOffset) {
    Placement target(Placement part) {
      return new Placement(
          part.address(), newOffset + part.address() - source.address(), part.length());
    }
  }

  private final Database database;
  private final DataZones zones;
  private final Locator locator;
  private long addressLimit;

  /** The zone that is being emptied. Commits keep its live bits current. */
  private @Nullable ZoneContents victim;

  /** Set while memory is ahead of the database, and for good if a commit fails. */
  private boolean inDoubt;

  private @Nullable StoreException writeFailure;

  /** Loads the zones' records into {@code zones}, and claims the zones. */
  public Ledger(Database database, ZonePool pool, DataZones zones, Locator locator)
      throws IOException {
    this.database = database;
    this.zones = zones;
    this.locator = locator;
    Map<Long, Bytes> records = new TreeMap<>();
    ZonedKeys.ZONE.scan(database, records::put);
    for (Map.Entry<Long, Bytes> record : records.entrySet()) {
      Zone zone = pool.claim((int) Math.min(record.getKey(), Integer.MAX_VALUE), ZoneOwner.DATA);
      zones.load(DataZone.decode(zone, record.getValue()));
    }
    Bytes limit = database.get(Column.SPACE, ZonedKeys.ADDRESS_LIMIT.of(0));
    addressLimit = limit == null ? 0 : ZonedKeys.ADDRESS_LIMIT.read(limit).varint();
    zones.startAddressesAt(addressLimit);
  }

  /** Adds the changes of a commit group, whose data is durable, to its batch, and writes that. */
  public synchronized void commit(Batch batch, List<Extent> allocated, List<Extent> freed)
      throws IOException {
    Change change = new Change();
    for (Extent addresses : allocated) {
      locator.locate(addresses, change.forwarding).forEach(change::addLive);
      if (addresses.end() > addressLimit) {
        addressLimit = addresses.end() + ADDRESS_STEP;
        batch.put(
            Column.SPACE,
            ZonedKeys.ADDRESS_LIMIT.of(0),
            Bytes.wrap(ZonedKeys.newValue().varint(addressLimit).finish()));
      }
    }
    for (Extent addresses : freed) {
      locator.locate(addresses, change.forwarding).forEach(change::free);
    }
    change.write(batch);
    zones.settle(allocated);
  }

  /** Returns what must be copied out of the zone, in the order in which it lies there. */
  public synchronized List<Placement> beginEvacuation(DataZone zone) {
    victim = contentsOf(zone);
    List<Placement> toCopy = victim.livePlacements();
    synchronized (zones) {
      zone.evacuating = true;
      // Moving these too means that a reset never waits for the commit thread to release them.
      zones.lingering.all().stream()
          .filter(place -> zones.geometry.zoneOf(place.offset()) == zone.index())
          .forEach(toCopy::add);
    }
    toCopy.sort(Comparator.comparingLong(Placement::offset));
    return toCopy;
  }

  /** Makes the copies the data's places, as far as it is still needed. */
  public synchronized void commitCopies(List<Copy> copies) throws IOException {
    ZoneContents from = requireNonNull(victim);
    Change change = new Change();
    Map<DataZone, List<Placement>> arrivals = new HashMap<>();
    for (Copy copy : copies) {
      for (Placement part : LiveBitmap.liveParts(from.zone(), from.live(), copy.source)) {
        Placement target = copy.target(part);
        change.removeLive(part);
        change.forwarding.put(target);
        arrivals.computeIfAbsent(change.addLive(target), zone -> new ArrayList<>()).add(target);
      }
      moveLingering(from.zone(), copy);
    }
    Batch batch = new Batch();
    arrivals.forEach((zone, places) -> ZoneContents.addArrivals(batch, zone, places));
    change.write(batch);
  }

  private void moveLingering(DataZone from, Copy copy) {
    synchronized (zones) {
      for (Placement part : zones.lingering.remove(copy.source.addresses())) {
        zones.change(from, 0, -part.length());
        zones.lingering.put(copy.target(part));
        zones.change(zones.at(copy.newOffset), 0, part.length());
      }
    }
  }

  /** Forgets the emptied zone. When this returns, nothing durable and no read refers to it. */
  public void endEvacuation(DataZone zone) throws IOException {
    synchronized (this) {
      ZoneContents emptied = requireNonNull(victim);
      if (!emptied.live().isEmpty() || zones.liveBytes(zone) != 0) {
        throw new DamageException(
            "the index of zone "
                + zone.index()
                + " does not account for its live data; run lazuli fsck");
      }
      Batch batch = new Batch();
      emptied.delete(batch);
      new Change().write(batch);
      victim = null;
    }
    locator.retire(zone);
  }

  ZoneContents contentsOf(DataZone zone) {
    List<Placement> segments;
    synchronized (zones) {
      segments = List.copyOf(zone.segments);
    }
    return ZoneContents.load(database, zone, segments);
  }

  /** The changes of one batch, which are made in memory as they are gathered. */
  private final class Change {
    final Forwarding forwarding = new Forwarding(database);
    private final LiveBitmap bitmap = new LiveBitmap();
    private final Set<DataZone> touched = new HashSet<>();

    Change() throws IOException {
      if (inDoubt) {
        throw new IOException(
            "an earlier change to the zone index failed"
                + (writeFailure == null ? "" : ": " + writeFailure.getMessage()),
            writeFailure);
      }
      inDoubt = true;
    }

    DataZone addLive(Placement place) {
      DataZone zone = flip(place, place.length());
      synchronized (zones) {
        zone.committedBytes =
            Math.max(zone.committedBytes, place.onDevice().end() - zone.zone.start());
      }
      return zone;
    }

    DataZone removeLive(Placement place) {
      DataZone zone = flip(place, -place.length());
      if (victim != null && victim.zone().equals(zone)) {
        victim.live().clear(zone.blockAt(place.offset()), zone.blockAt(place.onDevice().end()));
      }
      return zone;
    }

    void free(Placement place) {
      DataZone zone = zones.at(place.offset());
      synchronized (zones) {
        zones.lingering.put(place);
        zones.change(zone, 0, place.length());
      }
      if (removeLive(place).relocated) {
        forwarding.remove(place.addresses());
      }
    }

    private DataZone flip(Placement place, long liveDelta) {
      DataZone zone = zones.at(place.offset());
      zones.change(zone, liveDelta, 0);
      bitmap.flip(zone, place);
      touched.add(zone);
      return zone;
    }

    void write(Batch batch) {
      bitmap.save(batch);
      forwarding.save(batch);
      synchronized (zones) {
        touched.forEach(
            zone -> batch.put(Column.SPACE, ZonedKeys.ZONE.of(zone.index()), zone.encode()));
      }
      try {
        database.write(batch);
      } catch (StoreException e) {
        writeFailure = e;
        throw e;
      }
      inDoubt = false;
    }
  }
}
