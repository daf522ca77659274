package io.lazuli.bluefs.volume;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Extent;
import io.lazuli.device.IoBatch;
import io.lazuli.device.memory.NativeMemory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Memory with the face of a device. It grows as it is written, and keeps nothing. It is not from
 * the pool of direct buffers, whose limit may be lower now than when the log to recover was
 * written.
 */
final class MemoryDevice implements BlockDevice {
  private static final int PAGE_BYTES = 256 << 10;

  private final DeviceInfo info;
  private final List<ByteBuffer> pages = new ArrayList<>();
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
      pages.add(NativeMemory.allocate(PAGE_BYTES));
    }
    for (int done = 0; done < request.length(); ) {
      ByteBuffer page = pages.get((int) ((request.offset() + done) / PAGE_BYTES));
      int within = (int) ((request.offset() + done) % PAGE_BYTES);
      int length = Math.min(PAGE_BYTES - within, request.length() - done);
      if (request.isWrite()) {
        request.buffer().getBytes(done, page.slice(within, length));
      } else {
        request.buffer().setBytes(done, page.slice(within, length));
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
    pages.forEach(NativeMemory::free);
    pages.clear();
  }
}
