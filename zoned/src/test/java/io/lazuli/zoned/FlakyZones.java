package io.lazuli.zoned;

import io.lazuli.device.Blocks;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** Fails every so many writes to a zoned device, after moving the pointer part of the way. */
public final class FlakyZones implements ZonedDevice {
  private final ZonedDevice device;
  private final int period;
  private final AtomicInteger writes = new AtomicInteger();
  private volatile boolean started;

  public FlakyZones(ZonedDevice device, int period) {
    this.device = device;
    this.period = period;
  }

  public void start() {
    started = true;
  }

  public int failures() {
    return writes.get() / period;
  }

  @Override
  public void run(IoBatch batch) throws IOException {
    if (!started
        || batch.isEmpty()
        || !batch.requests().get(0).isWrite()
        || writes.incrementAndGet() % period != 0) {
      device.run(batch);
      return;
    }
    IoBatch.Request request = batch.requests().get(0);
    int half = (int) Blocks.roundDown(request.length() / 2);
    if (half > 0) {
      device.write(request.offset(), request.buffer().slice(0, half));
    }
    batch.release();
    throw new IOException("flaky: write failed: Input/output error");
  }

  @Override
  public CompletableFuture<Void> submit(IoBatch batch) {
    return device.submit(batch);
  }

  @Override
  public ZoneGeometry geometry() {
    return device.geometry();
  }

  @Override
  public List<Zone> report(int first, int count) throws IOException {
    return device.report(first, count);
  }

  @Override
  public void reset(int zone) throws IOException {
    device.reset(zone);
  }

  @Override
  public void finish(int zone) throws IOException {
    device.finish(zone);
  }

  @Override
  public DeviceInfo info() {
    return device.info();
  }

  @Override
  public void flush() throws IOException {
    device.flush();
  }

  @Override
  public void discard(Extent extent) throws IOException {
    device.discard(extent);
  }

  @Override
  public void close() throws IOException {
    device.close();
  }
}
