package io.lazuli.bluestore.zoned;

import io.lazuli.bluefs.BlueFs;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.space.SpacePolicy;
import io.lazuli.bluestore.zoned.clean.Cleaner;
import io.lazuli.bluestore.zoned.index.Audit;
import io.lazuli.bluestore.zoned.index.DataZone;
import io.lazuli.bluestore.zoned.index.DataZones;
import io.lazuli.bluestore.zoned.index.Ledger;
import io.lazuli.bluestore.zoned.index.Locator;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.NoSpaceException;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.space.ZonePool;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The policy for zoned devices. This class only assembles the parts; see docs/zoned.md. */
public final class ZonedSpace implements SpacePolicy {
  private static final Logger LOG = LoggerFactory.getLogger(ZonedSpace.class);

  private final BlueFs fs;
  private final ZonePool pool;
  private final DataZones zones;
  private final Ledger ledger;
  private final Audit audit;
  private final DataLog log;
  private final Cleaner cleaner;
  private final LogDevice device;

  /** Claims the data's zones, and picks those to go on in. BlueFS must not have started yet. */
  public ZonedSpace(BlueFs fs, Database database) throws IOException {
    this.fs = fs;
    pool = fs.zones();
    zones = new DataZones(pool.device().geometry());
    Locator locator = new Locator(database, zones);
    ledger = new Ledger(database, pool, zones, locator);
    audit = new Audit(database, zones, locator, ledger);
    log = new DataLog(pool, zones, this::takeZone);
    cleaner = new Cleaner(pool, zones, ledger, log::headBytes);
    device = new LogDevice(pool.device(), log, zones, locator);
  }

  private Zone takeZone() throws IOException {
    return cleaner.takeZone();
  }

  @Override
  public BlockDevice device() {
    return device;
  }

  @Override
  public boolean overwritesInPlace() {
    return false;
  }

  @Override
  public void throttle(long bytes) {
    cleaner.throttle(bytes);
  }

  @Override
  public List<Extent> write(ByteBuf blocks, IoBatch io) throws NoSpaceException {
    return List.of(log.append(blocks));
  }

  @Override
  public void abandon(List<Extent> extents) {
    zones.settle(extents);
  }

  @Override
  public void commit(Batch batch, List<Extent> allocated, List<Extent> freed) throws IOException {
    ledger.commit(batch, allocated, freed);
  }

  @Override
  public void release(List<Extent> extents) {
    zones.release(extents);
    cleaner.dataReleased();
  }

  /** What the device can really hold, beside the metadata that it has now. */
  @Override
  public long capacityBytes() {
    return pool.budget().dataCapacityBytes();
  }

  /** Dead space counts as available, since the cleaner will deliver it. */
  @Override
  public long availableBytes() {
    return Math.max(0, capacityBytes() - zones.usedBytes());
  }

  @Override
  public void start() {
    audit.lostData().forEach(loss -> LOG.error("{}: {}", device.info().name(), loss));
    cleaner.start();
  }

  @Override
  public void forEachAllocated(Consumer<Extent> visitor) {
    audit.forEachLive(visitor);
  }

  @Override
  public boolean claim(Extent extent) {
    return audit.isIntact(extent);
  }

  /**
   * None: a lost zone fails only the reads of it, so the store starts and scrub can repair them.
   */
  @Override
  public List<String> problems() {
    return List.of();
  }

  @Override
  public List<String> audit() {
    return Stream.concat(audit.lostData().stream(), audit.checkAccounting().stream()).toList();
  }

  /** The object data that the cleaner has copied since the mount. */
  public long movedBytes() {
    return cleaner.movedBytes();
  }

  /** Describes every zone of the device. */
  public List<ZoneUse> zoneMap() throws IOException {
    Map<Integer, Long> live = new HashMap<>(fs.liveBytesByZone());
    Set<Integer> relocated = new HashSet<>();
    for (DataZone zone : zones.all()) {
      live.put(zone.index(), zones.liveBytes(zone));
      if (zone.relocated) {
        relocated.add(zone.index());
      }
    }
    return pool.device().reportAll().stream()
        .map(
            zone ->
                new ZoneUse(
                    zone,
                    pool.ownerOf(zone.index()),
                    relocated.contains(zone.index()),
                    live.getOrDefault(zone.index(), 0L)))
        .toList();
  }

  @Override
  public void close() throws IOException {
    try (log) {
      cleaner.close();
    }
  }
}
