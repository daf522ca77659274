package io.lazuli.zoned.emulator;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.DamageException;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZoneGeometry;
import io.lazuli.zoned.ZonedDevice;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * A zoned device on a plain medium, as unforgiving as hardware and the kernel may be.
 *
 * <p>It refuses a write that is off the pointer, beyond the capacity, over the active limit, or to
 * a zone that has another write in flight, since the kernel might have swapped the two. Pointers
 * become durable only in a flush, so ending the process is a power cut. A reset is durable at once,
 * which punishes one that comes too early.
 */
public final class EmulatedZonedDevice implements ZonedDevice {
  private final BlockDevice medium;
  private final EmulatedLayout layout;
  private final ZoneGeometry geometry;
  private final DeviceInfo info;

  /** Its monitor orders flushes and resets, and is taken before this object's. */
  private final ZoneTable table;

  private final ZoneTable.Entry[] zones;
  private final BitSet writing = new BitSet();
  private final BitSet active = new BitSet();
  private final Map<Integer, ZoneTable.Entry> unflushed = new HashMap<>();

  private EmulatedZonedDevice(BlockDevice medium, EmulatedLayout layout) throws IOException {
    this.medium = medium;
    this.layout = layout;
    geometry = new ZoneGeometry(layout.zoneCount(), layout.zoneBytes(), layout.maxActiveZones());
    info =
        new DeviceInfo(
            medium.info().name(), geometry.startOf(layout.zoneCount()), layout.rotational(), false);
    table = ZoneTable.load(medium, layout.zoneCount());
    zones = new ZoneTable.Entry[layout.zoneCount()];
    for (int zone = 0; zone < zones.length; zone++) {
      zones[zone] =
          zone < layout.conventionalZones()
              ? new ZoneTable.Entry(layout.zoneBytes(), Zone.State.CONVENTIONAL)
              : table.get(zone, layout.capacityBytes());
      active.set(zone, zones[zone].state() == Zone.State.ACTIVE);
    }
  }

  /** Turns a blank medium of {@link EmulatedLayout#mediumBytes} into a device with empty zones. */
  public static void format(BlockDevice medium, EmulatedLayout layout) throws IOException {
    ZoneTable.format(medium, layout.zoneCount());
    layout.write(medium);
    medium.flush();
  }

  /** Takes over a medium that {@link #format} has prepared. */
  public static EmulatedZonedDevice open(BlockDevice medium) throws IOException {
    String name = medium.info().name();
    EmulatedLayout layout =
        EmulatedLayout.read(medium)
            .orElseThrow(() -> new DamageException(name + " is not an emulated zoned device"));
    if (medium.info().sizeBytes() < layout.mediumBytes()) {
      throw new DamageException(
          name + " is shorter than the " + layout.mediumBytes() + " bytes that its zones need");
    }
    return new EmulatedZonedDevice(medium, layout);
  }

  @Override
  public DeviceInfo info() {
    return info;
  }

  @Override
  public ZoneGeometry geometry() {
    return geometry;
  }

  @Override
  public synchronized List<Zone> report(int first, int count) {
    List<Zone> report = new ArrayList<>(count);
    for (int zone = first; zone < first + count; zone++) {
      Zone.State state = zones[zone].state();
      long capacity =
          state == Zone.State.CONVENTIONAL ? layout.zoneBytes() : layout.capacityBytes();
      long written =
          switch (state) {
            case ACTIVE -> zones[zone].writtenBytes();
            case FULL, READ_ONLY -> capacity;
            case CONVENTIONAL, EMPTY, OFFLINE -> 0;
          };
      report.add(new Zone(zone, geometry.startOf(zone), capacity, written, state));
    }
    return report;
  }

  @Override
  public CompletableFuture<Void> submit(IoBatch batch) {
    List<Extent> appends = new ArrayList<>();
    IoBatch translated;
    try {
      translated = admit(batch, appends);
    } catch (IOException e) {
      return CompletableFuture.failedFuture(e);
    }
    return medium
        .submit(translated)
        .whenComplete((ignored, failure) -> complete(appends, failure == null));
  }

  @Override
  public void run(IoBatch batch) throws IOException {
    List<Extent> appends = new ArrayList<>();
    IoBatch translated = admit(batch, appends);
    boolean succeeded = false;
    try {
      medium.run(translated);
      succeeded = true;
    } finally {
      complete(appends, succeeded);
    }
  }

  /** Checks and releases the batch, and returns the same requests for the medium. */
  private synchronized IoBatch admit(IoBatch batch, List<Extent> appends) throws IOException {
    IoBatch translated = new IoBatch();
    try {
      for (IoBatch.Request request : batch.requests()) {
        Extent extent = new Extent(request.offset(), request.length());
        if (extent.end() > info.sizeBytes()) {
          throw new IOException(info.name() + ": " + extent + " lies beyond its end");
        }
        if (request.isWrite()) {
          admitWrite(extent, appends);
          translated.write(layout.dataOffset() + extent.offset(), request.buffer().retain());
        } else {
          admitRead(extent, request.buffer(), translated);
        }
      }
      return translated;
    } catch (IOException e) {
      translated.release();
      complete(appends, false);
      throw e;
    } finally {
      batch.release();
    }
  }

  private void admitWrite(Extent extent, List<Extent> appends) throws IOException {
    int zone = geometry.zoneOf(extent.offset());
    if (geometry.zoneOf(extent.end() - 1) < layout.conventionalZones()) {
      return;
    }
    requireIdle(zone, "write");
    long pointer = geometry.startOf(zone) + zones[zone].writtenBytes();
    if (zones[zone].state() == Zone.State.FULL) {
      throw refusal("write", zone, "it is full");
    } else if (extent.offset() != pointer) {
      throw refusal("write", zone, extent.offset() + " is not its write pointer, " + pointer);
    } else if (extent.end() > geometry.startOf(zone) + layout.capacityBytes()) {
      throw refusal("write", zone, "that exceeds its capacity");
    } else if (!active.get(zone) && active.cardinality() >= layout.maxActiveZones()) {
      throw refusal("write", zone, layout.maxActiveZones() + " zones are active already");
    }
    writing.set(zone);
    active.set(zone);
    appends.add(extent);
  }

  /** Beyond the write pointer a zone reads as zeros, whatever the medium still holds. */
  private void admitRead(Extent extent, ByteBuf buffer, IoBatch translated) throws IOException {
    for (Extent part : geometry.split(extent)) {
      int zone = geometry.zoneOf(part.offset());
      if (zones[zone].state() == Zone.State.OFFLINE) {
        throw refusal("read", zone, "it is offline");
      }
      long pointer = geometry.startOf(zone) + zones[zone].writtenBytes();
      int index = (int) (part.offset() - extent.offset());
      int written = (int) Math.max(0, Math.min(part.length(), pointer - part.offset()));
      if (written > 0) {
        translated.read(
            layout.dataOffset() + part.offset(), buffer.slice(index, written).clear(), written);
      }
      buffer.setZero(index + written, (int) part.length() - written);
    }
  }

  private synchronized void complete(List<Extent> appends, boolean succeeded) {
    for (Extent append : appends) {
      int zone = geometry.zoneOf(append.offset());
      writing.clear(zone);
      if (succeeded && zones[zone].state().isUsable()) {
        long written = append.end() - geometry.startOf(zone);
        change(
            zone, written, written == layout.capacityBytes() ? Zone.State.FULL : Zone.State.ACTIVE);
      }
      active.set(zone, zones[zone].state() == Zone.State.ACTIVE);
    }
  }

  @Override
  public void flush() throws IOException {
    synchronized (table) {
      Map<Integer, ZoneTable.Entry> changed;
      synchronized (this) {
        changed = Map.copyOf(unflushed);
        unflushed.clear();
      }
      medium.flush();
      if (!changed.isEmpty()) {
        table.store(changed);
      }
    }
  }

  @Override
  public void reset(int zone) throws IOException {
    synchronized (table) {
      long written;
      synchronized (this) {
        requireIdle(zone, "reset");
        written = zones[zone].writtenBytes();
        change(zone, 0, Zone.State.EMPTY);
        unflushed.remove(zone);
      }
      table.store(Map.of(zone, ZoneTable.Entry.EMPTY));
      if (written > 0) {
        medium.discard(new Extent(layout.dataOffset() + geometry.startOf(zone), written));
      }
    }
  }

  @Override
  public synchronized void finish(int zone) throws IOException {
    requireIdle(zone, "finish");
    change(zone, zones[zone].writtenBytes(), Zone.State.FULL);
  }

  /** Wears a zone out for good, as happens to real ones. Durable with the next flush. */
  public synchronized void degrade(int zone, Zone.State readOnlyOrOffline) {
    if (zone < layout.conventionalZones()
        || (readOnlyOrOffline != Zone.State.READ_ONLY && readOnlyOrOffline != Zone.State.OFFLINE)) {
      throw new IllegalArgumentException("zone " + zone + " cannot become " + readOnlyOrOffline);
    }
    change(zone, zones[zone].writtenBytes(), readOnlyOrOffline);
  }

  private void change(int zone, long writtenBytes, Zone.State state) {
    zones[zone] = new ZoneTable.Entry(writtenBytes, state);
    unflushed.put(zone, zones[zone]);
    active.set(zone, state == Zone.State.ACTIVE);
  }

  private void requireIdle(int zone, String action) throws IOException {
    if (!zones[zone].state().isUsable()) {
      throw refusal(action, zone, "it is " + zones[zone].state());
    }
    if (writing.get(zone)) {
      throw refusal(action, zone, "a write to it is in flight, and the two could be reordered");
    }
  }

  private IOException refusal(String action, int zone, String reason) {
    return new IOException(info.name() + ": cannot " + action + " zone " + zone + ": " + reason);
  }

  @Override
  public void discard(Extent extent) {
    // Only a reset tells a zoned device that data is dead.
  }

  @Override
  public void close() throws IOException {
    medium.close();
  }
}
