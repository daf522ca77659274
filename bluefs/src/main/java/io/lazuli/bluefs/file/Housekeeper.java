package io.lazuli.bluefs.file;

import io.lazuli.bluefs.catalog.FileKind;
import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.VolumeId;
import io.lazuli.bluefs.volume.Volume;
import io.lazuli.bluefs.volume.Volumes;
import io.lazuli.bluefs.volume.ZonedVolume;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** In the background, brings spilled tables back to the DB device and empties wasteful zones. */
final class Housekeeper implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Housekeeper.class);

  private final Contents contents;
  private final Relocator relocator;
  private final ExecutorService thread = Futures.serialExecutor("bluefs-housekeeper");
  private final AtomicBoolean due = new AtomicBoolean();
  private volatile boolean closed;

  Housekeeper(Contents contents, Relocator relocator) {
    this.contents = contents;
    this.relocator = relocator;
  }

  void start() {
    Volumes volumes = contents.volumes;
    if (volumes.get(VolumeId.MAIN) instanceof ZonedVolume zoned) {
      zoned.pool().addListener(this::wake);
    } else if (!volumes.has(VolumeId.DB)) {
      return;
    }
    volumes.addReleaseListener(this::wake);
    wake();
  }

  private synchronized void wake() {
    if (!closed && due.compareAndSet(false, true)) {
      thread.execute(this::tidy);
    }
  }

  private void tidy() {
    due.set(false);
    try {
      if (contents.volumes.has(VolumeId.DB)) {
        moveBack(contents.volumes.get(VolumeId.DB));
      }
      if (contents.volumes.get(VolumeId.MAIN) instanceof ZonedVolume zoned) {
        cleanOneZone(zoned);
      }
    } catch (IOException e) {
      LOG.warn("cannot move BlueFS files: {}", e.getMessage());
    }
  }

  /** Leaves a quarter of the device for new tables, which are the ones read most. */
  private void moveBack(Volume db) throws IOException {
    long keptFree = db.device().info().sizeBytes() / 4;
    Extent everywhere = new Extent(0, Long.MAX_VALUE);
    for (FileNode file : tables()) {
      long spilled = Extent.totalLength(file.layout().rangesWithin(VolumeId.MAIN, everywhere));
      if (!closed
          && db.freeBytes() - spilled >= keptFree
          && relocator.move(file, VolumeId.MAIN, everywhere)) {
        contents.journal.commit();
      }
    }
  }

  /** Freeing the zone wakes the housekeeper again. */
  private void cleanOneZone(ZonedVolume zoned) throws IOException {
    for (Extent zone : zoned.zonesToClean()) {
      boolean moved = false;
      for (FileNode file : tables()) {
        moved |= !closed && relocator.move(file, VolumeId.MAIN, zone);
      }
      if (moved) {
        contents.journal.commit();
        return;
      }
    }
  }

  /** Logs die too soon to be worth moving. */
  private List<FileNode> tables() {
    return contents.journal.catalog().files().values().stream()
        .filter(file -> file.kind != FileKind.LOG)
        .toList();
  }

  @Override
  public void close() throws IOException {
    synchronized (this) {
      closed = true;
    }
    Futures.drain(thread);
  }
}
