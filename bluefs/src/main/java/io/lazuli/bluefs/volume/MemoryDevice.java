package io.lazuli.bluefs.volume;

import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Direct memory with the face of a device. It grows as it is written, and keeps nothing. */
final class MemoryDevice implements BlockDevice {
  private static final int PAGE_BYTES = 256 << 10;

  private final DeviceInfo info;
  private final List<ByteBuf> pages = new ArrayList<>();
  private boolean closed;

  MemoryDevice(long sizeBytes) {
    info = new DeviceInfo("the memory for BlueFS's start", sizeBytes, false, false);
  }

  @Override
  public DeviceInfo info() {
    return info;
  }

  @Override
  public synchronized CompletableFuture<Void> submit(IoBatch batch) {
    try {
      if (closed) {
        return CompletableFuture.failedFuture(new IOException("BlueFS is closed"));
      }
      batch.requests().forEach(this::copy);
      return CompletableFuture.completedFuture(null);
    } finally {
      batch.release();
    }
  }

  private void copy(IoBatch.Request request) {
    while ((long) pages.size() * PAGE_BYTES < request.end()) {
      pages.add(AlignedBuffers.allocate(PAGE_BYTES));
    }
    for (int done = 0; done < request.length(); ) {
      ByteBuf page = pages.get((int) ((request.offset() + done) / PAGE_BYTES));
      int within = (int) ((request.offset() + done) % PAGE_BYTES);
      int length = Math.min(PAGE_BYTES - within, request.length() - done);
      if (request.isWrite()) {
        page.setBytes(within, request.buffer(), done, length);
      } else {
        page.getBytes(within, request.buffer(), done, length);
      }
      done += length;
    }
  }

  @Override
  public void flush() {
    // What is here becomes durable by being moved to a real device.
  }

  @Override
  public void discard(Extent extent) {
    // All the memory is freed together.
  }

  @Override
  public synchronized void close() {
    closed = true;
    pages.forEach(ByteBuf::release);
    pages.clear();
  }
}
