package io.lazuli.zoned.space;

import io.lazuli.device.Blocks;
import io.lazuli.device.DamageException;
import io.lazuli.device.NoSpaceException;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZonedDevice;
import java.io.IOException;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one allocator of a zoned device. It lives only in memory: at mount each owner claims its
 * zones, and {@link #start} empties the rest. Any thread may call it.
 */
public final class ZonePool {
  private static final Logger LOG = LoggerFactory.getLogger(ZonePool.class);

  /** Metadata that has outgrown its share must still be able to flush and compact. */
  public static final int MIN_METADATA_HEADROOM = 2;

  private final ZonedDevice device;
  private final Zone[] zones;
  private final ZoneOwner[] owners;
  private final Set<Integer> free = new LinkedHashSet<>();
  private final Set<Integer> resumed = new HashSet<>();
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private final long zoneBytes;
  private int usableZones;
  private int metadataZones;
  private long tableBytes;

  public ZonePool(ZonedDevice device, Collection<Integer> anchors) throws IOException {
    this.device = device;
    zones = device.reportAll().toArray(Zone[]::new);
    owners = new ZoneOwner[zones.length];
    long smallest = device.geometry().zoneBytes();
    for (Zone zone : zones) {
      if (anchors.contains(zone.index())) {
        owners[zone.index()] = ZoneOwner.ANCHOR;
      } else if (zone.state().isUsable()) {
        owners[zone.index()] = ZoneOwner.FREE;
        free.add(zone.index());
        smallest = Math.min(smallest, zone.capacityBytes());
      } else {
        owners[zone.index()] = ZoneOwner.NOBODY;
      }
    }
    zoneBytes = smallest;
    usableZones = free.size();
  }

  /** Refuses a device on which a store could not keep its promises. */
  public synchronized void requireRoomForStore() throws IOException {
    String name = device.info().name();
    int maxActive = device.geometry().maxActiveZones();
    if (usableZones < ZoneBudget.MIN_ZONES) {
      throw new IOException(
          name
              + " has "
              + usableZones
              + " usable sequential zones besides those for its label; a store needs "
              + ZoneBudget.MIN_ZONES);
    } else if (maxActive < ZoneBudget.MIN_ACTIVE_ZONES) {
      throw new IOException(
          name
              + " allows "
              + maxActive
              + " open or active zones; a store needs "
              + ZoneBudget.MIN_ACTIVE_ZONES);
    } else if (zoneBytes < ZoneBudget.MIN_ZONE_BYTES) {
      throw new IOException(
          name
              + " has zones of "
              + zoneBytes
              + " bytes; a store needs "
              + ZoneBudget.MIN_ZONE_BYTES);
    }
  }

  public ZonedDevice device() {
    return device;
  }

  /** Calls {@code listener}, with no lock held, whenever a zone has been taken or freed. */
  public void addListener(Runnable listener) {
    listeners.add(listener);
  }

  /** Records at mount who holds the zone, and returns the zone as it was found. */
  public synchronized Zone claim(int zone, ZoneOwner owner) throws DamageException {
    boolean claimable =
        zone >= 0
            && zone < zones.length
            && zones[zone].state() != Zone.State.CONVENTIONAL
            && (owners[zone] == ZoneOwner.FREE || owners[zone] == ZoneOwner.NOBODY);
    if (!claimable) {
      throw new DamageException(
          device.info().name()
              + ": "
              + owner
              + " claims zone "
              + zone
              + ", which cannot be its own");
    }
    free.remove(zone);
    setOwner(zone, owner);
    return zones[zone];
  }

  /** Spares a claimed zone from being finished at the start, if its owner can go on filling it. */
  public synchronized boolean resume(Zone zone) {
    return zone.state() == Zone.State.ACTIVE
        && Blocks.isAligned(zone.writtenBytes())
        && resumed.add(zone.index());
  }

  /** Empties the zones that nobody claimed, and finishes those that a crash left active. */
  public synchronized void start() throws IOException {
    for (Zone zone : zones) {
      int index = zone.index();
      if (owners[index] == ZoneOwner.FREE && zone.state() != Zone.State.EMPTY && !reset(index)) {
        free.remove(index);
        owners[index] = ZoneOwner.NOBODY;
      } else if (zone.state() == Zone.State.ACTIVE
          && !resumed.contains(index)
          && (owners[index] == ZoneOwner.DATA || owners[index] == ZoneOwner.METADATA)) {
        finish(index);
      }
    }
  }

  /** Takes an empty zone, provided that {@code keepFree} others remain. */
  public Zone take(ZoneOwner owner, int keepFree) throws NoSpaceException {
    Zone taken;
    synchronized (this) {
      if (free.size() <= keepFree) {
        throw new NoSpaceException(
            device.info().name()
                + " has no free zone for "
                + owner.name().toLowerCase(Locale.ROOT));
      }
      Zone zone = zones[free.iterator().next()];
      free.remove(zone.index());
      setOwner(zone.index(), owner);
      taken = new Zone(zone.index(), zone.start(), zone.capacityBytes(), 0, Zone.State.EMPTY);
    }
    listeners.forEach(Runnable::run);
    return taken;
  }

  /** Resets and frees a zone that nothing durable refers to and nobody is reading. */
  public void release(int zone) throws IOException {
    boolean reusable = reset(zone);
    synchronized (this) {
      setOwner(zone, reusable ? ZoneOwner.FREE : ZoneOwner.NOBODY);
      if (reusable) {
        free.add(zone);
      }
    }
    listeners.forEach(Runnable::run);
  }

  /** Ends the writing of a zone, so that it no longer counts as active. */
  public void finish(int zone) throws IOException {
    if (refresh(zone).state() == Zone.State.ACTIVE) {
      device.finish(zone);
    }
  }

  /**
   * Gives up writing to a zone after a write at {@code offset} has failed.
   *
   * @throws IOException {@code failure}, if what was written before may be gone as well
   */
  public void abandon(long offset, IOException failure) throws IOException {
    int index = device.geometry().zoneOf(offset);
    Zone zone = refresh(index);
    if (zone.writePointer() < offset) {
      throw failure;
    }
    // Fails if it is the whole device that has stopped.
    device.flush();
    LOG.warn(
        "zone {} is {} after a failed write; going on elsewhere: {}",
        index,
        zone.state(),
        failure.getMessage());
    finish(index);
  }

  private boolean reset(int zone) throws IOException {
    try {
      device.reset(zone);
      return true;
    } catch (IOException e) {
      if (refresh(zone).state().isUsable()) {
        throw e;
      }
      LOG.warn("zone {} is worn out and will not be used again: {}", zone, e.getMessage());
      return false;
    }
  }

  private Zone refresh(int index) throws IOException {
    Zone zone = device.report(index);
    synchronized (this) {
      if (zones[index].state().isUsable() && !zone.state().isUsable()) {
        usableZones--;
        zones[index] = zone;
      }
    }
    return zone;
  }

  private void setOwner(int zone, ZoneOwner owner) {
    metadataZones +=
        (owner == ZoneOwner.METADATA ? 1 : 0) - (owners[zone] == ZoneOwner.METADATA ? 1 : 0);
    owners[zone] = owner;
  }

  public synchronized ZoneOwner ownerOf(int zone) {
    return owners[zone];
  }

  /** Whether the zone could still be reset when it was last looked at. */
  public synchronized boolean isUsable(int zone) {
    return zones[zone].state().isUsable();
  }

  public synchronized void addTableBytes(long delta) {
    tableBytes += delta;
  }

  public synchronized ZoneBudget budget() {
    return new ZoneBudget(usableZones, zoneBytes, tableBytes);
  }

  public synchronized int freeZones() {
    return free.size();
  }

  /** The free zones that data must leave to metadata. */
  public synchronized int metadataHeadroom() {
    return Math.max(MIN_METADATA_HEADROOM, budget().metadataZones() - metadataZones);
  }

  /** The free zones beyond the {@link #metadataHeadroom}; negative if that is short. */
  public synchronized int spareZones() {
    return free.size() - metadataHeadroom();
  }
}
