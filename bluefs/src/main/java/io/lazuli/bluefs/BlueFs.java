package io.lazuli.bluefs;

import io.lazuli.bluefs.catalog.FileKind;
import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.Piece;
import io.lazuli.bluefs.catalog.VolumeId;
import io.lazuli.bluefs.file.FileTree;
import io.lazuli.bluefs.journal.Journal;
import io.lazuli.bluefs.label.Anchors;
import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.bluefs.label.Labels;
import io.lazuli.bluefs.label.StoreIdentity;
import io.lazuli.bluefs.volume.PlainVolume;
import io.lazuli.bluefs.volume.Volume;
import io.lazuli.bluefs.volume.Volumes;
import io.lazuli.bluefs.volume.ZonedVolume;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DamageException;
import io.lazuli.device.Extent;
import io.lazuli.device.space.SharedSpace;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZonedDevice;
import io.lazuli.zoned.space.ZonePool;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A mounted BlueFS.
 *
 * <p>BlueFS shares its device with object data, but only RocksDB knows where that data is, and
 * RocksDB writes when it opens. So a mount has three steps:
 *
 * <ol>
 *   <li>{@link #mount} or {@link #format}. From here, all that is written stays in memory.
 *   <li>Open RocksDB, and claim the data's space in {@link #space} or {@link #zones}.
 *   <li>{@link #startWriting}, which stores what was held in one atomic step.
 * </ol>
 *
 * <p>A mount that ends before the last step has changed nothing. That makes kills during start-up
 * harmless, and lets fsck look at a store without touching it.
 */
public final class BlueFs implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(BlueFs.class);

  private final DeviceSet devices;
  private final StoreLabels labels;
  private final boolean isNew;
  private final Volumes volumes;
  private final Journal journal;
  private final Sizing sizing;
  private final FileTree files;

  private BlueFs(DeviceSet devices, StoreLabels labels, boolean isNew) throws IOException {
    this.devices = devices;
    this.labels = labels;
    this.isNew = isNew;
    volumes = volumesOn(devices);
    journal =
        devices.main() instanceof ZonedDevice zoned
            ? Journal.onZones(zoned, labels.main())
            : Journal.onPlain(devices.main(), space(), labels.main());
    if (!isNew) {
      journal.replay();
    }
    sizing = new Sizing(volumes);
    files = new FileTree(journal, volumes, sizing.cacheBytes());
  }

  /**
   * Returns an empty file system. The devices are erased and labelled by {@link #startWriting}.
   *
   * @param force whether to accept devices that hold anything
   */
  public static BlueFs format(DeviceSet devices, StoreIdentity identity, boolean force)
      throws IOException {
    BlueFs fs = new BlueFs(devices, StoreLabels.create(devices, identity, force), true);
    if (fs.isZoned()) {
      fs.zones().requireRoomForStore();
    }
    return fs;
  }

  /** Mounts from any intact copy of the label. The devices stay the caller's to close. */
  public static BlueFs mount(DeviceSet devices) throws IOException {
    StoreLabels labels = StoreLabels.read(devices);
    // A killed process may have left writes in the cache; what is read now must not vanish later.
    for (BlockDevice device : devices.byRole().values()) {
      device.flush();
    }
    BlueFs fs = new BlueFs(devices, labels, false);
    fs.recover();
    return fs;
  }

  private static Volumes volumesOn(DeviceSet devices) throws IOException {
    Map<VolumeId, Volume> volumes = new EnumMap<>(VolumeId.class);
    if (devices.main() instanceof ZonedDevice zoned) {
      List<Integer> anchors = Anchors.zones(zoned).stream().map(Zone::index).toList();
      volumes.put(VolumeId.MAIN, new ZonedVolume(new ZonePool(zoned, anchors)));
    } else {
      volumes.put(
          VolumeId.MAIN,
          new PlainVolume(devices.main(), Sizing.reserveBytes(devices.main().info().sizeBytes())));
    }
    if (devices.db() != null) {
      volumes.put(VolumeId.DB, new PlainVolume(devices.db(), 0));
    }
    if (devices.wal() != null) {
      volumes.put(VolumeId.WAL, new PlainVolume(devices.wal(), 0));
    }
    return new Volumes(volumes);
  }

  private void recover() throws IOException {
    Collection<FileNode> all = journal.catalog().files().values();
    if (!pieces(all).allMatch(piece -> volumes.has(piece.volume()))) {
      throw new DamageException(
          devices.main().info().name()
              + ": the BlueFS journal names a device that the store lacks");
    }
    files.recoverLogs();
    for (FileNode file : all) {
      for (Piece piece : file.layout().pieces()) {
        volumes.get(piece.volume()).claim(piece.blocks(), file);
      }
    }
    if (volumes.get(VolumeId.MAIN) instanceof ZonedVolume zoned) {
      zoned.damage().forEach(problem -> LOG.error("{}: {}", devices.main().info().name(), problem));
      for (FileNode file : all) {
        onMain(List.of(file)).forEach(piece -> zoned.resumeAfter(piece.blocks(), file.lifetime()));
      }
    }
  }

  /**
   * Makes everything written so far durable, mends the labels, and from now on writes to the
   * devices. Every block or zone of object data must have been claimed. If it fails, close and
   * mount again.
   */
  public void startWriting() throws IOException {
    if (!volumes.isHolding()) {
      throw new IllegalStateException("BlueFS has already started");
    }
    if (isNew) {
      for (BlockDevice device : devices.byRole().values()) {
        Labels.wipe(device);
      }
    }
    if (isZoned()) {
      zones().start();
    }
    labels.revise(label().identity());
    files.start(label());
    labels.mend();
  }

  /** The label of the main device. */
  public DeviceLabel label() {
    return labels.main();
  }

  /** Durably replaces the properties in the labels. Only after {@link #startWriting}. */
  public void setProperties(Map<String, String> properties) throws IOException {
    if (volumes.isHolding()) {
      throw new IllegalStateException("BlueFS has not started");
    }
    StoreIdentity old = label().identity();
    labels.revise(new StoreIdentity(old.clusterId(), old.osdId(), properties));
    journal.start(label());
    labels.mend();
  }

  public DeviceSet devices() {
    return devices;
  }

  public boolean isZoned() {
    return devices.main() instanceof ZonedDevice;
  }

  /** The allocator of a plain main device. */
  public SharedSpace space() {
    return ((PlainVolume) volumes.get(VolumeId.MAIN)).space();
  }

  /** The allocator of a zoned main device. */
  public ZonePool zones() {
    return ((ZonedVolume) volumes.get(VolumeId.MAIN)).pool();
  }

  /** The live bytes in each zone that holds files. */
  public Map<Integer, Long> liveBytesByZone() {
    return volumes.get(VolumeId.MAIN) instanceof ZonedVolume zoned
        ? zoned.liveBytesByZone()
        : Map.of();
  }

  public FileTree files() {
    return files;
  }

  public Sizing sizing() {
    return sizing;
  }

  /** How much more the tables could take. */
  public long freeBytes() {
    return volumes.preferenceFor(FileKind.TABLE).stream()
        .mapToLong(id -> volumes.get(id).freeBytes())
        .sum();
  }

  public BlueFsUsage usage() {
    List<FileNode> tables =
        journal.catalog().files().values().stream()
            .filter(file -> file.kind != FileKind.LOG)
            .toList();
    long spilled = volumes.has(VolumeId.DB) ? onMain(tables).mapToLong(Piece::length).sum() : 0;
    return new BlueFsUsage(
        usedOn(VolumeId.MAIN),
        usedOn(VolumeId.DB),
        usedOn(VolumeId.WAL),
        spilled,
        journal.sizeBytes(),
        volumes.appendedBytes() + files.writtenLogBytes(),
        files.movedBytes());
  }

  private long usedOn(VolumeId id) {
    return volumes.has(id) ? volumes.get(id).usedBytes() : 0;
  }

  /** For fsck: the sorted extents of the main device that labels, journal and files occupy. */
  public List<Extent> usedExtents() {
    List<Extent> extents = new ArrayList<>(journal.extents());
    if (!isZoned()) {
      extents.addAll(Anchors.reserved(devices.main().info().sizeBytes()));
    }
    onMain(journal.catalog().files().values()).map(Piece::blocks).forEach(extents::add);
    Collections.sort(extents);
    return extents;
  }

  /**
   * For fsck: the damage that did not stop the mount. The mount itself has verified the journal and
   * the logs, and that no two files share a block. Labels are not listed, as every start mends
   * them.
   */
  public List<String> check() {
    List<String> problems = new ArrayList<>();
    if (volumes.get(VolumeId.MAIN) instanceof ZonedVolume zoned) {
      problems.addAll(zoned.damage());
    }
    List<Extent> extents = usedExtents();
    for (int i = 1; i < extents.size(); i++) {
      if (extents.get(i - 1).overlaps(extents.get(i))) {
        problems.add("BlueFS uses " + extents.get(i) + " twice");
      }
    }
    return problems;
  }

  private static Stream<Piece> pieces(Collection<FileNode> nodes) {
    return nodes.stream().flatMap(file -> file.layout().pieces().stream());
  }

  private static Stream<Piece> onMain(Collection<FileNode> nodes) {
    return pieces(nodes).filter(piece -> piece.volume() == VolumeId.MAIN);
  }

  /** Stops the background work. Close RocksDB before this, and the devices after. */
  @Override
  public void close() throws IOException {
    try (volumes) {
      files.close();
    }
  }
}
