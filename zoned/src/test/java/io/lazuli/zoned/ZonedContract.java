package io.lazuli.zoned;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import io.lazuli.device.IoBatch;
import io.lazuli.zoned.open.Devices;
import io.lazuli.zoned.space.ZoneAppender;
import io.lazuli.zoned.space.ZoneOwner;
import io.lazuli.zoned.space.ZonePool;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * What every zoned device must do, the emulator and the kernel's alike. Plain methods and a {@code
 * main}, because JUnit takes too long to start on the guest's emulated processor.
 */
public final class ZonedContract {
  private final ZonedDevice device;
  private final List<Zone> sequential;

  private ZonedContract(ZonedDevice device) throws IOException {
    this.device = device;
    this.sequential =
        device.reportAll().stream()
            .filter(zone -> zone.state() != Zone.State.CONVENTIONAL)
            .toList();
  }

  /** Checks the blank devices at the given paths, and leaves them blank. */
  public static void main(String[] paths) throws IOException {
    for (String path : paths) {
      try (BlockDevice device = Devices.open(Path.of(path))) {
        ZonedDevice zoned = (ZonedDevice) device;
        check(zoned);
        System.out.println(
            "contract holds: "
                + zoned.geometry()
                + ", capacity "
                + zoned.report(zoned.geometry().zoneCount() - 1).capacityBytes());
      }
    }
  }

  public static void check(ZonedDevice device) throws IOException {
    ZonedContract contract = new ZonedContract(device);
    contract.blankDeviceReportsEmptyZones();
    contract.writeMovesThePointerAndMustStartThere();
    contract.zoneIsFullAtItsCapacity();
    contract.finishAndResetChangeTheState();
    contract.conventionalZonesAreOverwrittenAndNeverReset();
    contract.activeZonesUpToTheLimitAreWrittenTogether();
    contract.appenderGoesFromZoneToZone();
  }

  private void blankDeviceReportsEmptyZones() throws IOException {
    ZoneGeometry geometry = device.geometry();
    same(device.reportAll().size(), geometry.zoneCount());
    for (Zone zone : sequential) {
      same(
          zone,
          new Zone(
              zone.index(),
              geometry.startOf(zone.index()),
              sequential.get(0).capacityBytes(),
              0,
              Zone.State.EMPTY));
    }
  }

  private void writeMovesThePointerAndMustStartThere() throws IOException {
    Zone zone = sequential.get(0);
    device.write(zone.start(), bytes(1, 2 * BLOCK_BYTES));
    refused(() -> device.write(zone.start(), bytes(2, BLOCK_BYTES)));
    refused(() -> device.write(zone.start() + 3 * BLOCK_BYTES, bytes(2, BLOCK_BYTES)));
    device.flush();
    expect(zone, Zone.State.ACTIVE, 2 * BLOCK_BYTES);
    ByteBuf pastThePointer = device.read(zone.start(), 4 * BLOCK_BYTES);
    same(pastThePointer.slice(0, 2 * BLOCK_BYTES), bytes(1, 2 * BLOCK_BYTES));
    pastThePointer.release();
    device.reset(zone.index());
  }

  private void zoneIsFullAtItsCapacity() throws IOException {
    Zone zone = sequential.get(1);
    long last = zone.end() - BLOCK_BYTES;
    device.write(zone.start(), Unpooled.wrappedBuffer(new byte[(int) (last - zone.start())]));
    expect(zone, Zone.State.ACTIVE, last - zone.start());
    if (zone.capacityBytes() < device.geometry().zoneBytes()) {
      refused(() -> device.write(last, bytes(1, 2 * BLOCK_BYTES)));
    }
    device.write(last, bytes(1, BLOCK_BYTES));
    expect(zone, Zone.State.FULL, zone.capacityBytes());
    refused(() -> device.write(last, bytes(1, BLOCK_BYTES)));
    device.reset(zone.index());
  }

  private void finishAndResetChangeTheState() throws IOException {
    Zone zone = sequential.get(2);
    device.write(zone.start(), bytes(1, BLOCK_BYTES));
    device.finish(zone.index());
    expect(zone, Zone.State.FULL, zone.capacityBytes());
    refused(() -> device.write(zone.start() + BLOCK_BYTES, bytes(2, BLOCK_BYTES)));
    same(read(zone.start(), BLOCK_BYTES), bytes(1, BLOCK_BYTES));
    device.reset(zone.index());
    expect(zone, Zone.State.EMPTY, 0);
    same(read(zone.start(), BLOCK_BYTES).equals(bytes(1, BLOCK_BYTES)), false);
  }

  private void conventionalZonesAreOverwrittenAndNeverReset() throws IOException {
    if (sequential.get(0).index() > 0) {
      device.write(BLOCK_BYTES, bytes(1, BLOCK_BYTES));
      same(read(BLOCK_BYTES, BLOCK_BYTES), bytes(1, BLOCK_BYTES));
      device.write(BLOCK_BYTES, Unpooled.wrappedBuffer(new byte[BLOCK_BYTES]));
      refused(() -> device.reset(0));
    }
  }

  private void activeZonesUpToTheLimitAreWrittenTogether() throws IOException {
    int limit = Math.min(device.geometry().maxActiveZones(), sequential.size() - 1);
    IoBatch batch = new IoBatch();
    sequential
        .subList(0, limit)
        .forEach(zone -> batch.write(zone.start(), bytes(zone.index(), BLOCK_BYTES)));
    Futures.await(device.submit(batch));
    Zone oneMore = sequential.get(limit);
    // An SMR disk closes a zone by itself instead; a ZNS drive, which has no conventional zone,
    // refuses.
    if (sequential.get(0).index() == 0) {
      refused(() -> device.write(oneMore.start(), bytes(1, BLOCK_BYTES)));
    }
    device.finish(sequential.get(0).index());
    device.write(oneMore.start(), bytes(oneMore.index(), BLOCK_BYTES));
    for (Zone zone : sequential.subList(0, limit + 1)) {
      same(read(zone.start(), BLOCK_BYTES), bytes(zone.index(), BLOCK_BYTES));
      device.reset(zone.index());
    }
  }

  private void appenderGoesFromZoneToZone() throws IOException {
    ZonePool pool = new ZonePool(device, List.of());
    List<Integer> closed = new ArrayList<>();
    ZoneAppender appender =
        new ZoneAppender(
            pool,
            new ZoneAppender.Owner() {
              @Override
              public Zone nextZone() throws IOException {
                return pool.take(ZoneOwner.DATA, 0);
              }

              @Override
              public void written(Extent extent) {}

              @Override
              public void closed(int zone) {
                closed.add(zone);
              }
            });
    Zone first = sequential.get(0);
    Zone second = sequential.get(1);
    appender.append(bytes(1, BLOCK_BYTES));
    // Moves the pointer behind the appender's back, so that its next write fails.
    device.write(first.start() + BLOCK_BYTES, bytes(2, BLOCK_BYTES));
    same(appender.append(bytes(3, BLOCK_BYTES)), List.of(new Extent(second.start(), BLOCK_BYTES)));
    same(closed, List.of(first.index()));
    expect(first, Zone.State.FULL, first.capacityBytes());
    pool.release(first.index());
    pool.release(second.index());
  }

  private void expect(Zone zone, Zone.State state, long writtenBytes) throws IOException {
    same(
        device.report(zone.index()),
        new Zone(zone.index(), zone.start(), zone.capacityBytes(), writtenBytes, state));
  }

  private ByteBuf read(long offset, int length) throws IOException {
    ByteBuf into = Unpooled.buffer(length);
    device.read(offset, into, length);
    return into;
  }

  static ByteBuf bytes(int seed, int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(seed).nextBytes(bytes);
    return Unpooled.wrappedBuffer(bytes);
  }

  private interface Action {
    void run() throws IOException;
  }

  private static void refused(Action action) {
    try {
      action.run();
    } catch (IOException expected) {
      return;
    }
    throw new AssertionError("the device accepted what it must refuse");
  }

  private static void same(Object actual, Object expected) {
    if (!actual.equals(expected)) {
      throw new AssertionError("expected " + expected + " but found " + actual);
    }
  }
}
