package io.lazuli.bluefs.volume;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluefs.catalog.FileKind;
import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DamageException;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import io.lazuli.device.NoSpaceException;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZoneGeometry;
import io.lazuli.zoned.space.ZoneAppender;
import io.lazuli.zoned.space.ZoneBudget;
import io.lazuli.zoned.space.ZoneOwner;
import io.lazuli.zoned.space.ZonePool;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import org.jspecify.annotations.Nullable;

/**
 * Contents in zones. Logs, short-lived and long-lived tables each fill zones of their own, so that
 * a zone's files tend to die together; a zone is reset when its last byte has been released.
 */
public final class ZonedVolume implements Volume {
  /** A zone that BlueFS holds. Guarded by the volume. */
  private static final class Held {
    final Zone found;
    final boolean holdsLogs;
    long liveBytes;
    boolean open;

    Held(Zone found, boolean holdsLogs, boolean open) {
      this.found = found;
      this.holdsLogs = holdsLogs;
      this.open = open;
    }
  }

  private record TableStream(ZoneAppender appender, ExecutorService thread) {}

  private final ZonePool pool;
  private final ZoneGeometry geometry;
  private final Map<Integer, Held> held = new HashMap<>();
  private final Map<Lifetime, TableStream> streams = new EnumMap<>(Lifetime.class);
  private final List<String> damage = new ArrayList<>();

  // The log zone and the start of its unleased part; used only by the one log that may lease.
  private @Nullable Zone logZone;
  private long logCursor;

  public ZonedVolume(ZonePool pool) {
    this.pool = pool;
    this.geometry = pool.device().geometry();
    for (Lifetime lifetime : Lifetime.values()) {
      streams.put(
          lifetime,
          new TableStream(
              new ZoneAppender(pool, new TableZones()), Futures.serialExecutor("bluefs-zones")));
    }
  }

  public ZonePool pool() {
    return pool;
  }

  @Override
  public BlockDevice device() {
    return pool.device();
  }

  @Override
  public synchronized void claim(Extent extent, FileNode file) throws DamageException {
    if (extent.end() > device().info().sizeBytes()) {
      throw new DamageException(
          device().info().name()
              + ": a BlueFS file claims "
              + extent
              + ", which is beyond the device");
    }
    for (Extent part : geometry.split(extent)) {
      int index = geometry.zoneOf(part.offset());
      if (!held.containsKey(index)) {
        held.put(
            index,
            new Held(pool.claim(index, ZoneOwner.METADATA), file.kind == FileKind.LOG, false));
      }
      Held zone = heldAt(part);
      addLive(zone, part.length());
      if (part.end() > zone.found.writePointer()) {
        damage.add(
            "zone "
                + index
                + " has lost BlueFS's "
                + part
                + ": it is "
                + zone.found.state()
                + " with "
                + zone.found.writtenBytes()
                + " bytes written");
      }
    }
  }

  /** After all claims: goes on filling the undamaged zone in which a file ends, if possible. */
  public synchronized void resumeAfter(Extent extent, Lifetime lifetime) {
    Held zone = heldAt(new Extent(extent.end() - 1, 1));
    if (!damage.isEmpty() || zone.open) {
      return;
    }
    if (!zone.holdsLogs) {
      zone.open = streamOf(lifetime).appender.resume(zone.found);
    } else if (logZone == null && pool.resume(zone.found)) {
      zone.open = true;
      logZone = zone.found;
      logCursor = zone.found.writePointer();
    }
  }

  /** The zones whose write pointer was found behind what files refer to. */
  public synchronized List<String> damage() {
    return List.copyOf(damage);
  }

  @Override
  public CompletableFuture<List<Extent>> append(ByteBuf blocks, Lifetime lifetime) {
    TableStream stream = streamOf(lifetime);
    CompletableFuture<List<Extent>> written = new CompletableFuture<>();
    ByteBuf retained = blocks.retainedSlice();
    stream.thread.execute(
        () -> {
          try {
            written.complete(stream.appender.append(retained));
          } catch (IOException | RuntimeException e) {
            written.completeExceptionally(e);
          } finally {
            retained.release();
          }
        });
    return written;
  }

  /** Leases the whole rest of the log zone. */
  @Override
  public List<Extent> lease(long wantedBytes) throws IOException {
    if (logZone == null || logCursor == logZone.end()) {
      closeLogZone();
      logZone = take(true);
      logCursor = logZone.start();
    }
    Extent lease = Extent.between(logCursor, logZone.end());
    logCursor = lease.end();
    addLive(heldAt(lease), lease.length());
    return List.of(lease);
  }

  @Override
  public boolean writeLeased(List<Extent> extents, ByteBuf blocks) throws IOException {
    ByteBuf rest = blocks.slice();
    for (Extent extent : extents) {
      for (Extent part : geometry.split(extent)) {
        try {
          device().write(part.offset(), rest.readSlice((int) part.length()));
        } catch (IOException e) {
          pool.abandon(part.offset(), e);
          closeLogZone();
          return false;
        }
      }
    }
    return true;
  }

  @Override
  public void returnLease(Extent unused) throws IOException {
    for (Extent part : geometry.split(unused)) {
      int zone = geometry.zoneOf(part.offset());
      if (logZone != null && logZone.index() == zone) {
        logCursor = part.offset();
      } else {
        pool.finish(zone);
      }
      release(part);
    }
  }

  private void closeLogZone() throws IOException {
    Zone zone = logZone;
    logZone = null;
    if (zone != null) {
      closeZone(zone.index());
    }
  }

  @Override
  public void release(Extent extent) throws IOException {
    for (Extent part : geometry.split(extent)) {
      addLive(heldAt(part), -part.length());
      resetIfDead(geometry.zoneOf(part.offset()));
    }
  }

  /** The filled table zones that are worth emptying, best first. None while zones are plentiful. */
  public synchronized List<Extent> zonesToClean() {
    List<Held> filled =
        held.values().stream().filter(zone -> !zone.open && !zone.holdsLogs).toList();
    ZoneBudget budget = pool.budget();
    int excess = filled.size() - budget.filledTableZones();
    if (excess <= 0 || pool.spareZones() > budget.cleaningThreshold()) {
      return List.of();
    }
    return filled.stream()
        .sorted(Comparator.comparingLong(zone -> zone.liveBytes))
        .limit(excess)
        .map(zone -> geometry.extentOf(zone.found.index()))
        .toList();
  }

  /** The zones that lie between the oldest log's and the newest's, whatever they hold. */
  public synchronized long bytesSpannedByLogs() {
    long zones = held.values().stream().filter(zone -> zone.holdsLogs).count();
    return Math.max(0, zones - 2) * pool.budget().zoneBytes();
  }

  /** The live bytes of each zone that BlueFS holds. */
  public synchronized Map<Integer, Long> liveBytesByZone() {
    Map<Integer, Long> live = new TreeMap<>();
    held.forEach((index, zone) -> live.put(index, zone.liveBytes));
    return live;
  }

  private Zone take(boolean forLogs) throws NoSpaceException {
    Zone zone = pool.take(ZoneOwner.METADATA, 0);
    synchronized (this) {
      held.put(zone.index(), new Held(zone, forLogs, true));
    }
    return zone;
  }

  private void closeZone(int zone) throws IOException {
    synchronized (this) {
      requireNonNull(held.get(zone)).open = false;
    }
    resetIfDead(zone);
  }

  private void resetIfDead(int index) throws IOException {
    synchronized (this) {
      Held zone = held.get(index);
      if (zone == null || zone.open || zone.liveBytes > 0) {
        return;
      }
      held.remove(index);
    }
    pool.release(index);
  }

  private synchronized void addLive(Held zone, long delta) {
    zone.liveBytes += delta;
    if (zone.liveBytes < 0) {
      throw new IllegalStateException(
          "more of zone " + zone.found.index() + " was released than was written");
    }
    pool.addTableBytes(zone.holdsLogs ? 0 : delta);
  }

  private synchronized Held heldAt(Extent part) {
    return requireNonNull(held.get(geometry.zoneOf(part.offset())));
  }

  private TableStream streamOf(Lifetime lifetime) {
    return requireNonNull(streams.get(lifetime));
  }

  @Override
  public synchronized long usedBytes() {
    return held.values().stream().mapToLong(zone -> zone.found.capacityBytes()).sum();
  }

  @Override
  public long freeBytes() {
    return pool.freeZones() * pool.budget().zoneBytes();
  }

  @Override
  public void close() throws IOException {
    for (TableStream stream : streams.values()) {
      Futures.drain(stream.thread);
    }
  }

  private final class TableZones implements ZoneAppender.Owner {
    @Override
    public Zone nextZone() throws NoSpaceException {
      return take(false);
    }

    @Override
    public void written(Extent extent) {
      addLive(heldAt(extent), extent.length());
    }

    @Override
    public void closed(int zone) throws IOException {
      closeZone(zone);
    }
  }
}
