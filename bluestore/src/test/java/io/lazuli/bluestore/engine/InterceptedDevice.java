package io.lazuli.bluestore.engine;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/** Passes everything to another device. Tests override what they want to delay or drop. */
public class InterceptedDevice implements BlockDevice {
  private final BlockDevice device;

  public InterceptedDevice(BlockDevice device) {
    this.device = device;
  }

  @Override
  public DeviceInfo info() {
    return device.info();
  }

  @Override
  public CompletableFuture<Void> submit(IoBatch batch) {
    return device.submit(batch);
  }

  @Override
  public void run(IoBatch batch) throws IOException {
    device.run(batch);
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
