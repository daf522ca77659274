package io.lazuli.bluefs.file;

import io.lazuli.bluefs.catalog.VolumeId;
import io.lazuli.bluefs.volume.Volumes;
import io.lazuli.device.Futures;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** Keeps writers out while the files held in memory move to the devices. */
final class StartGate {
  /** Beyond this, background compactions are slowed until the start. */
  private static final long COMFORTABLE_BYTES = 32 << 20;

  private static final long PAUSE_MILLIS = 100;

  private final Volumes volumes;
  private final Thread mounter = Thread.currentThread();
  private final ReadWriteLock lock = new ReentrantReadWriteLock();
  private volatile boolean opened;

  /** Work that may fail. */
  interface Action {
    void run() throws IOException;
  }

  StartGate(Volumes volumes) {
    this.volumes = volumes;
  }

  /** Runs a write wholly before or wholly after the start. */
  void pass(Action write) throws IOException {
    if (opened) {
      write.run();
      return;
    }
    if (!Thread.currentThread().equals(mounter)
        && volumes.get(VolumeId.MEMORY).usedBytes() > COMFORTABLE_BYTES) {
      pause();
    }
    lock.readLock().lock();
    try {
      write.run();
    } finally {
      lock.readLock().unlock();
    }
  }

  /** Only a pause, since a mount that fails waits for the compaction that would be waiting here. */
  private void pause() throws InterruptedIOException {
    try {
      Thread.sleep(PAUSE_MILLIS);
    } catch (InterruptedException e) {
      throw Futures.interrupted();
    }
  }

  void open(Action start) throws IOException {
    lock.writeLock().lock();
    try {
      start.run();
      opened = true;
    } finally {
      lock.writeLock().unlock();
    }
  }
}
