package io.lazuli.zoned.emulator;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.IoBatch;
import io.lazuli.device.SealedBlock;
import io.lazuli.zoned.Zone;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * The durable write pointers of an emulated device. Each entry has its own checksum and lies within
 * one sector, so a torn write leaves every zone in its old or its new state. Not thread-safe.
 */
final class ZoneTable {
  private static final long OFFSET = BLOCK_BYTES;
  private static final int ENTRY_BYTES = 16;
  private static final int SECTOR_BYTES = 512;
  private static final int SECTORS_PER_BLOCK = BLOCK_BYTES / SECTOR_BYTES;
  private static final int ZONES_PER_BLOCK = BLOCK_BYTES / ENTRY_BYTES;
  private static final int CHECKED_BYTES = 12;
  private static final List<Zone.State> STATE_CODES =
      List.of(
          Zone.State.EMPTY,
          Zone.State.ACTIVE,
          Zone.State.FULL,
          Zone.State.READ_ONLY,
          Zone.State.OFFLINE);

  /** Unlike a {@link Zone}, remembers how much of a finished zone was really written. */
  record Entry(long writtenBytes, Zone.State state) {
    static final Entry EMPTY = new Entry(0, Zone.State.EMPTY);
  }

  private final BlockDevice medium;
  private final ByteBuf image;

  private ZoneTable(BlockDevice medium, int zoneCount) {
    this.medium = medium;
    this.image = Unpooled.wrappedBuffer(new byte[storedBytes(zoneCount)]);
  }

  static int storedBytes(int zoneCount) {
    return (int) Blocks.roundUp((long) zoneCount * ENTRY_BYTES);
  }

  static void format(BlockDevice medium, int zoneCount) throws IOException {
    Map<Integer, Entry> empty = new HashMap<>();
    for (int zone = 0; zone < zoneCount; zone++) {
      empty.put(zone, Entry.EMPTY);
    }
    new ZoneTable(medium, zoneCount).store(empty);
  }

  static ZoneTable load(BlockDevice medium, int zoneCount) throws IOException {
    ZoneTable table = new ZoneTable(medium, zoneCount);
    medium.read(OFFSET, table.image.clear(), table.image.capacity());
    return table;
  }

  /** A damaged entry reads as an offline zone. */
  Entry get(int zone, long capacityBytes) {
    int index = indexOf(zone);
    long written = image.getLong(index);
    int code = image.getInt(index + Long.BYTES);
    boolean intact =
        image.getInt(index + CHECKED_BYTES) == SealedBlock.checksum(image, index, CHECKED_BYTES);
    if (!intact
        || code < 0
        || code >= STATE_CODES.size()
        || written < 0
        || written > capacityBytes) {
      return new Entry(0, Zone.State.OFFLINE);
    }
    return new Entry(written, STATE_CODES.get(code));
  }

  /** Writes the changed entries and flushes the medium. */
  void store(Map<Integer, Entry> changed) throws IOException {
    Set<Long> dirtyBlocks = new TreeSet<>();
    changed.forEach(
        (zone, entry) -> {
          int index = indexOf(zone);
          image
              .setLong(index, entry.writtenBytes)
              .setInt(index + Long.BYTES, STATE_CODES.indexOf(entry.state));
          image.setInt(index + CHECKED_BYTES, SealedBlock.checksum(image, index, CHECKED_BYTES));
          dirtyBlocks.add(Blocks.roundDown(index));
        });
    IoBatch batch = new IoBatch();
    for (long block : dirtyBlocks) {
      batch.write(OFFSET + block, image.retainedSlice((int) block, BLOCK_BYTES));
    }
    medium.run(batch);
    medium.flush();
  }

  /** Neighbours lie in different sectors, so that a power cut can advance one and not the other. */
  private static int indexOf(int zone) {
    int inBlock = zone % ZONES_PER_BLOCK;
    return zone / ZONES_PER_BLOCK * BLOCK_BYTES
        + inBlock % SECTORS_PER_BLOCK * SECTOR_BYTES
        + inBlock / SECTORS_PER_BLOCK * ENTRY_BYTES;
  }
}
