package io.lazuli.zoned.linux;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.Blocks;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.linux.QueueLimits;
import io.lazuli.device.linux.RawDevice;
import io.lazuli.zoned.Zone;
import io.lazuli.zoned.ZoneGeometry;
import io.lazuli.zoned.ZonedDevice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;

/** A zoned block device of the kernel. The structures are those of {@code linux/blkzoned.h}. */
public final class KernelZonedDevice implements ZonedDevice {
  private static final long BLKREPORTZONE = 0xc0101282L;
  private static final long BLKRESETZONE = 0x40101283L;
  private static final long BLKFINISHZONE = 0x40101288L;
  private static final int SECTOR_BYTES = 512;
  private static final int ZONES_PER_REPORT = 1024;

  // Positions in 64-bit words: first the report's header, then those within one zone's entry.
  private static final int HEADER_WORDS = 2;
  private static final int ENTRY_WORDS = 8;
  private static final int START = 0;
  private static final int LENGTH = 1;
  private static final int POINTER = 2;
  private static final int TYPE_AND_CONDITION = 3;
  private static final int CAPACITY = 4;
  private static final long REPORT_HAS_CAPACITY = 1L << 32;

  private final RawDevice raw;
  private final ZoneGeometry geometry;
  private final DeviceInfo info;

  /** Takes over {@code raw}. */
  public KernelZonedDevice(RawDevice raw, QueueLimits queue) throws IOException {
    this.raw = raw;
    DeviceInfo plain = raw.info();
    long granularity = queue.number("zone_write_granularity");
    if (granularity > BLOCK_BYTES) {
      throw new IOException(
          plain.name()
              + " is written in units of "
              + granularity
              + " bytes; at most "
              + BLOCK_BYTES
              + " are supported");
    }
    long zoneBytes = queue.number("chunk_sectors") * SECTOR_BYTES;
    // A smaller last zone is left out.
    int zoneCount = Math.toIntExact(plain.sizeBytes() / zoneBytes);
    long maxActive =
        LongStream.of(queue.number("max_open_zones"), queue.number("max_active_zones"))
            .filter(limit -> limit > 0)
            .min()
            .orElse(zoneCount);
    geometry = new ZoneGeometry(zoneCount, zoneBytes, (int) maxActive);
    info = new DeviceInfo(plain.name(), zoneCount * zoneBytes, plain.rotational(), false);
  }

  /** Host-aware disks accept random writes, and are used as plain ones. */
  public static boolean isZoned(QueueLimits queue) throws IOException {
    return queue.text("zoned").equals("host-managed");
  }

  @Override
  public ZoneGeometry geometry() {
    return geometry;
  }

  @Override
  public List<Zone> report(int first, int count) throws IOException {
    Objects.checkFromIndexSize(first, count, geometry.zoneCount());
    List<Zone> zones = new ArrayList<>(count);
    while (zones.size() < count) {
      int next = first + zones.size();
      int wanted = Math.min(ZONES_PER_REPORT, count - zones.size());
      long[] report = new long[HEADER_WORDS + wanted * ENTRY_WORDS];
      report[0] = geometry.startOf(next) / SECTOR_BYTES;
      report[1] = wanted;
      raw.control("report of zone " + next, BLKREPORTZONE, report);
      int reported = (int) report[1];
      if (reported == 0) {
        throw new IOException(info.name() + " does not report zone " + next);
      }
      for (int i = 0; i < reported; i++) {
        zones.add(decode(next + i, report, HEADER_WORDS + i * ENTRY_WORDS));
      }
    }
    return zones;
  }

  private static Zone decode(int index, long[] report, int entry) {
    boolean hasCapacity = (report[1] & REPORT_HAS_CAPACITY) != 0;
    long start = report[entry + START] * SECTOR_BYTES;
    long capacity =
        Blocks.roundDown(report[entry + (hasCapacity ? CAPACITY : LENGTH)] * SECTOR_BYTES);
    Zone.State state = stateOf((int) (report[entry + TYPE_AND_CONDITION] >>> 8) & 0xff);
    long written =
        switch (state) {
          case ACTIVE -> report[entry + POINTER] * SECTOR_BYTES - start;
          case FULL, READ_ONLY -> capacity;
          case CONVENTIONAL, EMPTY, OFFLINE -> 0;
        };
    return new Zone(index, start, capacity, written, state);
  }

  private static Zone.State stateOf(int condition) {
    return switch (condition) {
      case 0x0 -> Zone.State.CONVENTIONAL;
      case 0x1 -> Zone.State.EMPTY;
      case 0x2, 0x3, 0x4 -> Zone.State.ACTIVE; // Implicitly open, explicitly open, closed.
      case 0xd -> Zone.State.READ_ONLY;
      case 0xe -> Zone.State.FULL;
      default -> Zone.State.OFFLINE;
    };
  }

  @Override
  public void reset(int zone) throws IOException {
    raw.control("reset of zone " + zone, BLKRESETZONE, rangeOf(zone));
  }

  @Override
  public void finish(int zone) throws IOException {
    raw.control("finish of zone " + zone, BLKFINISHZONE, rangeOf(zone));
  }

  private long[] rangeOf(int zone) {
    return new long[] {geometry.startOf(zone) / SECTOR_BYTES, geometry.zoneBytes() / SECTOR_BYTES};
  }

  @Override
  public DeviceInfo info() {
    return info;
  }

  @Override
  public CompletableFuture<Void> submit(IoBatch batch) {
    return raw.submit(batch);
  }

  @Override
  public void run(IoBatch batch) throws IOException {
    raw.run(batch);
  }

  @Override
  public void flush() throws IOException {
    raw.flush();
  }

  @Override
  public void discard(Extent extent) {
    // Only a reset tells a zoned device that data is dead.
  }

  @Override
  public void close() throws IOException {
    raw.close();
  }
}
