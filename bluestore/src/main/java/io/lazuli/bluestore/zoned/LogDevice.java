package io.lazuli.bluestore.zoned;

import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.zoned.index.DataZone;
import io.lazuli.bluestore.zoned.index.DataZones;
import io.lazuli.bluestore.zoned.index.Locator;
import io.lazuli.bluestore.zoned.index.Placement;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DamageException;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.zoned.ZonedDevice;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The log as the engine sees it: a device that is read by address and never overwritten. */
final class LogDevice implements BlockDevice {
  private static final long ADDRESS_SPACE = 1L << 62;

  private final ZonedDevice device;
  private final DataLog log;
  private final DataZones zones;
  private final Locator locator;
  private final DeviceInfo info;

  LogDevice(ZonedDevice device, DataLog log, DataZones zones, Locator locator) {
    this.device = device;
    this.log = log;
    this.zones = zones;
    this.locator = locator;
    this.info =
        new DeviceInfo(device.info().name(), ADDRESS_SPACE, device.info().rotational(), false);
  }

  @Override
  public DeviceInfo info() {
    return info;
  }

  @Override
  public CompletableFuture<Void> submit(IoBatch batch) {
    List<DataZone> pinned = new ArrayList<>(2);
    try {
      return device
          .submit(translate(batch, pinned))
          .whenComplete((ignored, failure) -> zones.endReads(pinned));
    } catch (IOException e) {
      zones.endReads(pinned);
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public void run(IoBatch batch) throws IOException {
    List<DataZone> pinned = new ArrayList<>(2);
    try {
      device.run(translate(batch, pinned));
    } finally {
      zones.endReads(pinned);
    }
  }

  /** Releases the batch, and returns the same reads at the data's present places. */
  private IoBatch translate(IoBatch batch, List<DataZone> pinned) throws IOException {
    IoBatch translated = new IoBatch();
    try {
      for (IoBatch.Request request : batch.requests()) {
        if (request.isWrite()) {
          throw new IOException(info.name() + " is zoned, and cannot be overwritten in place");
        }
        log.writeUpTo(request.end());
      }
      for (IoBatch.Request request : batch.requests()) {
        ByteBuf into = request.buffer().duplicate().clear();
        for (Placement place :
            locator.locateForRead(new Extent(request.offset(), request.length()), pinned)) {
          translated.read(place.offset(), into, (int) place.length());
        }
      }
      return translated;
    } catch (DecodeException | StoreException e) {
      translated.release();
      throw new DamageException(info.name() + ": " + e.getMessage(), e);
    } finally {
      batch.release();
    }
  }

  @Override
  public void flush() throws IOException {
    log.writeUpTo(Long.MAX_VALUE);
    device.flush();
  }

  @Override
  public void discard(Extent extent) {
    // The cleaner resets a zone when it is dead.
  }

  @Override
  public void close() {
    // The device underneath is the mount's to close.
  }
}
