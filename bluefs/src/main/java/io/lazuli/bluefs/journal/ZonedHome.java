package io.lazuli.bluefs.journal;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluefs.label.Anchors;
import io.lazuli.bluefs.label.DeviceLabel;
import io.lazuli.bluefs.label.LabelCodec;
import io.lazuli.bluefs.label.Labels;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.NoSpaceException;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZonedDevice;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;

/**
 * On a zoned device the journal follows a label and its superblock in one of the anchor zones. A
 * new journal starts in the next anchor. Once it is durable the others are cut back to a label, so
 * that damage to it can never bring an older one back to life.
 */
final class ZonedHome implements JournalHome {
  private final ZonedDevice device;
  private int currentZone = -1;
  private int nextZone = -1;
  private long pointer;
  private long end;

  ZonedHome(ZonedDevice device) {
    this.device = device;
  }

  @Override
  public BlockDevice device() {
    return device;
  }

  @Override
  public List<Superblock> candidates(long generation) throws IOException {
    List<Superblock> found = new ArrayList<>();
    for (Zone zone : Anchors.zones(device)) {
      Superblock superblock =
          zone.writtenBytes() > BLOCK_BYTES
              ? Superblock.read(device, zone.start() + BLOCK_BYTES, generation)
              : null;
      if (superblock != null) {
        found.add(superblock);
      }
    }
    found.sort(Comparator.comparingLong(Superblock::epoch).reversed());
    return found;
  }

  @Override
  public void adopt(Superblock superblock, List<Long> blocks) {
    currentZone = device.geometry().zoneOf(superblock.firstBlock());
  }

  @Override
  public Superblock begin(DeviceLabel label, long epoch, long journalId) throws IOException {
    List<Zone> anchors = new ArrayList<>(Anchors.zones(device));
    int last = Math.max(currentZone, nextZone);
    anchors.sort(Comparator.comparing(zone -> zone.index() <= last));
    IOException failure = new IOException(device.info().name() + ": its anchor zones are worn out");
    for (Zone zone : anchors) {
      if (zone.index() != currentZone && zone.state().isUsable()) {
        Superblock superblock =
            new Superblock(label.generation(), epoch, journalId, zone.start() + 2 * BLOCK_BYTES);
        try {
          device.reset(zone.index());
          device.write(
              zone.start(), Unpooled.wrappedBuffer(LabelCodec.encode(label), superblock.encode()));
          nextZone = zone.index();
          pointer = superblock.firstBlock() + BLOCK_BYTES;
          end = zone.end();
          return superblock;
        } catch (IOException e) {
          failure = e;
        }
      }
    }
    throw failure;
  }

  @Override
  public List<Long> extend(int blocks) throws NoSpaceException {
    long first = pointer;
    if (end - first < (long) blocks * BLOCK_BYTES) {
      throw new NoSpaceException(device.info().name() + ": the BlueFS journal has filled its zone");
    }
    pointer += (long) blocks * BLOCK_BYTES;
    return LongStream.range(0, blocks).mapToObj(i -> first + i * BLOCK_BYTES).toList();
  }

  @Override
  public void publish(DeviceLabel label, Superblock superblock) throws IOException {
    currentZone = nextZone;
    for (Zone zone : Anchors.zones(device)) {
      if (zone.index() != currentZone && zone.state().isUsable() && !holdsOnly(label, zone)) {
        device.reset(zone.index());
        device.write(zone.start(), LabelCodec.encode(label));
        device.finish(zone.index());
      }
    }
    device.flush();
  }

  private boolean holdsOnly(DeviceLabel label, Zone zone) throws IOException {
    return zone.state() == Zone.State.FULL
        && label.equals(Labels.readCopy(device, zone.start()))
        && Superblock.read(device, zone.start() + BLOCK_BYTES, label.generation()) == null;
  }

  @Override
  public List<Extent> extents() {
    return List.of();
  }
}
