package io.lazuli.bluestore.zoned.index;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.device.Extent;
import java.io.InterruptedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** Finds where addresses are now. Any thread may call it. */
public final class Locator {
  private final Database database;
  private final DataZones zones;

  /** Held shared from looking up a place until the read of it is counted. */
  private final ReadWriteLock lookups = new ReentrantReadWriteLock();

  public Locator(Database database, DataZones zones) {
    this.database = database;
    this.zones = zones;
  }

  /**
   * Returns the places of the addresses, and adds their zones to {@code pinned}. No such zone is
   * reset before it has been passed to {@link DataZones#endReads}.
   */
  public List<Placement> locateForRead(Extent addresses, List<DataZone> pinned) {
    lookups.readLock().lock();
    try {
      List<Placement> places = locate(addresses, new Forwarding(database));
      places.forEach(place -> pinned.add(zones.beginRead(place.offset())));
      return places;
    } finally {
      lookups.readLock().unlock();
    }
  }

  /** Removes a zone whose data has all been moved or freed, and waits for the last reads of it. */
  void retire(DataZone zone) throws InterruptedIOException {
    lookups.writeLock().lock();
    try {
      zones.remove(zone);
    } finally {
      lookups.writeLock().unlock();
    }
    zones.awaitReads(zone);
  }

  /**
   * Returns the places of the addresses, in order.
   *
   * @throws DecodeException if one of them is nowhere
   */
  List<Placement> locate(Extent addresses, Forwarding forwarding) {
    List<Placement> places = new ArrayList<>(1);
    for (long address = addresses.offset(); address < addresses.end(); ) {
      Placement next = placeFrom(address, forwarding).within(addresses);
      Placement.append(places, next, zones.geometry);
      address += next.length();
    }
    return places;
  }

  /**
   * Freed data starts to linger before its forwarding goes, so in this order it is never missed.
   */
  private Placement placeFrom(long address, Forwarding forwarding) {
    Placement home;
    synchronized (zones) {
      home = zones.segments.from(address);
      if (home != null && !zones.at(home.offset()).evacuating) {
        return home;
      }
    }
    long forwarded = forwarding.offsetOf(address);
    if (forwarded != Forwarding.NOWHERE) {
      return new Placement(address, forwarded, BLOCK_BYTES);
    }
    Placement lingering;
    synchronized (zones) {
      lingering = zones.lingering.from(address);
    }
    if (lingering == null && home == null) {
      throw new DecodeException("the zone index has no place for address " + address);
    }
    return lingering != null ? lingering : requireNonNull(home).part(0, BLOCK_BYTES);
  }
}
