package io.lazuli.bluestore.zoned.index;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZoneGeometry;
import io.lazuli.zoned.space.ZoneAppender;
import java.io.InterruptedIOException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What is kept in memory about the data zones: a few hundred bytes for each, however fragmented its
 * contents are. Any thread may call it; its monitor is never held across I/O.
 */
public final class DataZones {
  /** A zone that the cleaner could empty, and what that would cost. */
  public record Candidate(DataZone zone, long occupiedBytes, long ageBytes) {
    public double occupiedShare() {
      return (double) occupiedBytes / zone.zone.capacityBytes();
    }
  }

  final ZoneGeometry geometry;
  private final Map<Integer, DataZone> zones = new HashMap<>();
  private final Set<DataZone> unoccupied = new LinkedHashSet<>();

  /** Where the log was written. Holds an address until the cleaner has emptied that zone. */
  final PlacementMap segments = new PlacementMap();

  /** Where freed data is that an earlier read may still ask for. */
  final PlacementMap lingering = new PlacementMap();

  /** The addresses that are neither committed nor abandoned yet. Their offsets mean nothing. */
  private final PlacementMap pending = new PlacementMap();

  private long pendingBytes;
  private long occupiedBytes;
  private long nextAddress;

  public DataZones(ZoneGeometry geometry) {
    this.geometry = geometry;
  }

  synchronized void load(DataZone zone) {
    zones.put(zone.index(), zone);
    zone.segments.forEach(segments::put);
    occupiedBytes += zone.liveBytes;
    change(zone, 0, 0);
  }

  synchronized void startAddressesAt(long address) {
    nextAddress = address;
  }

  /** Hands out the next addresses of the log, unless that would make more than the capacity. */
  public synchronized Optional<Extent> reserve(long bytes, long capacityBytes) {
    if (bytes > capacityBytes - usedBytes()) {
      return Optional.empty();
    }
    pending.put(new Placement(nextAddress, 0, bytes));
    pendingBytes += bytes;
    nextAddress += bytes;
    return Optional.of(Extent.between(nextAddress - bytes, nextAddress));
  }

  /** Ends the reservation of addresses that have been committed or abandoned. */
  public synchronized void settle(List<Extent> addresses) {
    for (Extent extent : addresses) {
      pending.remove(extent).forEach(removed -> pendingBytes -= removed.length());
    }
  }

  /** Forgets freed addresses that no read can ask for any more. */
  public synchronized void release(List<Extent> addresses) {
    for (Extent extent : addresses) {
      lingering
          .remove(extent)
          .forEach(removed -> change(at(removed.offset()), 0, -removed.length()));
    }
  }

  /** Everything that a zone would have to keep if all were cleaned now. */
  public synchronized long usedBytes() {
    return occupiedBytes + pendingBytes;
  }

  public synchronized long nextAddress() {
    return nextAddress;
  }

  /** Adds an empty zone that is about to be filled. */
  public synchronized void open(Zone zone, boolean relocated) {
    DataZone opened = new DataZone(zone, relocated, nextAddress);
    opened.open = true;
    load(opened);
  }

  /** At mount, lets the appender go on in a zone of its kind that was left active and undamaged. */
  public synchronized Optional<Zone> resume(ZoneAppender appender, boolean relocated) {
    for (DataZone zone : zones.values()) {
      if (zone.relocated == relocated
          && !zone.evacuating
          && zone.committedBytes <= zone.zone.writtenBytes()
          && appender.resume(zone.zone)) {
        zone.open = true;
        return Optional.of(zone.zone);
      }
    }
    return Optional.empty();
  }

  public synchronized void close(int index) {
    requireNonNull(zones.get(index)).open = false;
  }

  /** Notes where the next stretch of the log was written. */
  public synchronized void addSegment(Placement written) {
    List<Placement> own = at(written.offset()).segments;
    Placement.append(own, written, geometry);
    segments.put(own.get(own.size() - 1));
  }

  /** A zone with nothing in it that could be reset now, if there is one. Cheap. */
  public synchronized Optional<DataZone> anyDead() {
    return unoccupied.stream().filter(this::isSettled).findFirst();
  }

  /** The zones that can be emptied now, and are less full than this. */
  public synchronized List<Candidate> candidates(double maxOccupiedShare) {
    return zones.values().stream()
        .filter(zone -> zone.occupiedBytes() < maxOccupiedShare * zone.zone.capacityBytes())
        .filter(zone -> !zone.unreadable && isSettled(zone))
        .map(zone -> new Candidate(zone, zone.occupiedBytes(), nextAddress - zone.birthAddress))
        .toList();
  }

  /** Leaves the zone alone until its data has been deleted or the store is mounted again. */
  public synchronized void markUnreadable(DataZone zone) {
    zone.unreadable = true;
  }

  private boolean isSettled(DataZone zone) {
    for (Placement segment : zone.segments) {
      if (pending.overlaps(segment.addresses())) {
        return false;
      }
    }
    return !zone.open;
  }

  public synchronized List<DataZone> all() {
    return List.copyOf(zones.values());
  }

  public synchronized long liveBytes(DataZone zone) {
    return zone.liveBytes;
  }

  synchronized DataZone at(long offset) {
    DataZone zone = zones.get(geometry.zoneOf(offset));
    if (zone == null) {
      throw new DecodeException(
          "the zone index points to byte " + offset + ", which is in no data zone");
    }
    return zone;
  }

  synchronized void change(DataZone zone, long liveDelta, long lingeringDelta) {
    zone.liveBytes += liveDelta;
    zone.lingeringBytes += lingeringDelta;
    occupiedBytes += liveDelta + lingeringDelta;
    if (zone.liveBytes < 0) {
      throw new IllegalStateException("more of zone " + zone.index() + " was freed than was live");
    } else if (zone.occupiedBytes() == 0) {
      unoccupied.add(zone);
    } else {
      unoccupied.remove(zone);
    }
  }

  /** Drops an emptied zone. Reads that found it earlier may still be in flight. */
  synchronized void remove(DataZone zone) {
    zone.segments.forEach(segment -> segments.remove(segment.addresses()));
    zones.remove(zone.index());
    unoccupied.remove(zone);
  }

  synchronized DataZone beginRead(long offset) {
    DataZone zone = at(offset);
    zone.readsInFlight++;
    return zone;
  }

  public synchronized void endReads(List<DataZone> read) {
    for (DataZone zone : read) {
      if (--zone.readsInFlight == 0) {
        notifyAll();
      }
    }
  }

  synchronized void awaitReads(DataZone zone) throws InterruptedIOException {
    try {
      while (zone.readsInFlight > 0) {
        wait();
      }
    } catch (InterruptedException e) {
      throw Futures.interrupted();
    }
  }
}
