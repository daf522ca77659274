package io.lazuli.device.linux;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import io.lazuli.device.IoBatch;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A block device or a regular file, read and written past the page cache. */
public final class RawDevice implements BlockDevice {
  private static final AioCalls AIO = AioCalls.load();

  private final Descriptor file;
  private final DeviceInfo info;
  private final AioCalls calls;

  /** Lets one blocking caller at a time reap its own batch, which saves a thread hand-over. */
  private final ReentrantLock foregroundLock = new ReentrantLock();

  /** Concurrent flushes would race for the one error that the kernel reports. */
  private final ReentrantLock flushLock = new ReentrantLock();

  private final AtomicLong flushesStarted = new AtomicLong();
  private @Nullable AioQueue foreground;
  private @Nullable AioQueue background;
  private @Nullable Thread reaper;
  private int callsInProgress;
  private boolean closed;
  private volatile boolean reaping = true;
  private volatile @Nullable IOException flushFailure;

  RawDevice(Descriptor file, AioCalls calls) throws IOException {
    this.file = file;
    this.calls = calls;
    try {
      this.info = file.describe();
    } catch (IOException e) {
      Libc.close(file.fd);
      throw e;
    }
  }

  /** Opens the device and locks out every other user until it is closed or the process ends. */
  public static RawDevice open(Path path) throws IOException {
    return new RawDevice(Descriptor.claim(path), AIO);
  }

  /** Opens the device without a lock, to look at one that may be in use. Writes fail. */
  public static RawDevice openReadOnly(Path path) throws IOException {
    return new RawDevice(Descriptor.peek(path), AIO);
  }

  @Override
  public DeviceInfo info() {
    return info;
  }

  @Override
  public CompletableFuture<Void> submit(IoBatch batch) {
    if (batch.isEmpty()) {
      return CompletableFuture.completedFuture(null);
    }
    try {
      AioQueue queue = background();
      PendingBatch pending = admit(batch);
      queue.submit(pending);
      return pending.future;
    } catch (IOException e) {
      batch.release();
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public void run(IoBatch batch) throws IOException {
    if (batch.isEmpty()) {
      return;
    }
    PendingBatch pending = admit(batch);
    if (pending.transfers.size() == 1) {
      pending.performHere(pending.transfers.get(0));
    } else {
      runTogether(pending);
    }
    Futures.await(pending.future);
  }

  private void runTogether(PendingBatch pending) {
    boolean mayReap = foregroundLock.tryLock();
    try {
      if (!mayReap) {
        background().submit(pending);
        return;
      }
      if (foreground == null) {
        foreground = new AioQueue(calls, file);
      }
      foreground.submit(pending);
      while (!pending.future.isDone()) {
        foreground.reap(foreground.inFlight());
      }
    } catch (IOException noQueue) {
      pending.transfers.forEach(pending::performHere);
    } finally {
      if (mayReap) {
        foregroundLock.unlock();
      }
    }
  }

  private PendingBatch admit(IoBatch batch) throws IOException {
    try {
      for (IoBatch.Request request : batch.requests()) {
        if (request.isWrite()) {
          requireNoFailedFlush();
        }
        if (request.offset() > info.sizeBytes() - request.length()) {
          throw new IOException(
              info.name()
                  + ": "
                  + request.length()
                  + " bytes at "
                  + request.offset()
                  + " lie beyond its end");
        }
      }
      enter();
    } catch (IOException e) {
      batch.release();
      throw e;
    }
    try {
      return new PendingBatch(file, batch, this::leave);
    } catch (RuntimeException | OutOfMemoryError e) {
      batch.release();
      leave();
      throw e;
    }
  }

  private synchronized AioQueue background() throws IOException {
    if (background == null) {
      requireOpen();
      AioQueue queue = new AioQueue(calls, file);
      background = queue;
      reaper = new Thread(() -> reapUntilClosed(queue), "aio");
      reaper.setDaemon(true);
      reaper.start();
    }
    return background;
  }

  private void reapUntilClosed(AioQueue queue) {
    while (reaping || queue.inFlight() > 0) {
      queue.reap(1);
    }
  }

  @Override
  public void flush() throws IOException {
    long startedBefore = flushesStarted.get();
    enter();
    flushLock.lock();
    try {
      requireNoFailedFlush();
      // A flush that began after this call did has covered this caller's writes too.
      if (flushesStarted.compareAndSet(startedBefore, startedBefore + 1)) {
        while (Libc.fdatasync(file.fd) != 0) {
          if (Libc.errno() != Libc.EINTR) {
            IOException failure = file.failure("flush failed", Libc.errno());
            flushFailure = failure;
            throw failure;
          }
        }
      }
    } finally {
      flushLock.unlock();
      leave();
    }
  }

  @Override
  public void discard(Extent extent) throws IOException {
    if (!info.discardSupported()) {
      return;
    }
    if (file.isBlockDevice) {
      control(
          "discard of " + extent, Libc.BLKDISCARD, new long[] {extent.offset(), extent.length()});
      return;
    }
    enter();
    try {
      if (Libc.fallocate(file.fd, Libc.PUNCH_HOLE_KEEP_SIZE, extent.offset(), extent.length())
          != 0) {
        int errno = Libc.errno();
        throw file.failure("discard of " + extent + " failed", errno);
      }
    } finally {
      leave();
    }
  }

  /** Issues an ioctl whose argument is a structure of 64-bit words, updated in place. */
  public void control(String action, long request, long[] argument) throws IOException {
    enter();
    try {
      while (Libc.ioctl(file.fd, request, argument) < 0) {
        int errno = Libc.errno();
        if (errno != Libc.EINTR) {
          throw file.failure(action + " failed", errno);
        }
      }
    } finally {
      leave();
    }
  }

  private void requireNoFailedFlush() throws IOException {
    if (flushFailure != null) {
      throw new IOException(
          info.name() + " takes no more writes after a failed flush", flushFailure);
    }
  }

  private void requireOpen() throws IOException {
    if (closed) {
      throw new IOException(info.name() + " is closed");
    }
  }

  /** Keeps the descriptor open: once closed, its number could name some other file. */
  private synchronized void enter() throws IOException {
    requireOpen();
    callsInProgress++;
  }

  private synchronized void leave() {
    if (--callsInProgress == 0 && closed) {
      notifyAll();
    }
  }

  @Override
  public void close() throws IOException {
    try {
      synchronized (this) {
        if (closed) {
          return;
        }
        closed = true;
        while (callsInProgress > 0) {
          wait();
        }
      }
      stopReaper();
    } catch (InterruptedException e) {
      throw Futures.interrupted();
    }
    foregroundLock.lock();
    try {
      if (foreground != null) {
        foreground.destroy();
      }
    } finally {
      foregroundLock.unlock();
    }
    Libc.close(file.fd);
  }

  private void stopReaper() throws InterruptedException {
    if (background == null || reaper == null) {
      return;
    }
    // One last read wakes the reaper from its wait in the kernel.
    ByteBuf block = AlignedBuffers.allocate(BLOCK_BYTES);
    IoBatch wakeUp = new IoBatch().read(0, block, BLOCK_BYTES);
    block.release();
    background.submit(new PendingBatch(file, wakeUp, () -> reaping = false));
    reaper.join();
    background.destroy();
  }
}
