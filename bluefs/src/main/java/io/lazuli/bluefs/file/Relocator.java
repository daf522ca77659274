package io.lazuli.bluefs.file;

import io.lazuli.bluefs.catalog.Edit;
import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.bluefs.catalog.Piece;
import io.lazuli.bluefs.catalog.VolumeId;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Extent;
import io.lazuli.device.Futures;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** Moves file contents while they are being read. One thread at a time uses it. */
final class Relocator {
  private static final int CHUNK_BYTES = 1 << 20;

  private final Contents contents;
  private final AtomicLong movedBytes = new AtomicLong();

  Relocator(Contents contents) {
    this.contents = contents;
  }

  /**
   * Writes whatever the file has in an area of a volume anew, to the fastest volume with room. The
   * old space is freed by the next commit. Returns whether there was anything to move.
   */
  boolean move(FileNode file, VolumeId volume, Extent area) throws IOException {
    if (file.layout().rangesWithin(volume, area).isEmpty() || !contents.pin(file)) {
      return false;
    }
    try {
      for (Extent range : file.layout().rangesWithin(volume, area)) {
        boolean fresh = volume == VolumeId.MEMORY;
        replace(file, range, copy(file, range, fresh ? file.lifetime() : Lifetime.LONG));
        movedBytes.addAndGet(fresh ? 0 : range.length());
      }
      return true;
    } finally {
      contents.unpin(file);
    }
  }

  private List<Piece> copy(FileNode file, Extent range, Lifetime lifetime) throws IOException {
    List<Piece> copy = new ArrayList<>();
    ByteBuf chunk = AlignedBuffers.allocate(CHUNK_BYTES);
    try {
      for (long offset = range.offset(); offset < range.end(); offset += CHUNK_BYTES) {
        int length = (int) Math.min(CHUNK_BYTES, range.end() - offset);
        contents.readLayout(file, offset, chunk.nioBuffer(0, length));
        copy.addAll(Futures.await(contents.volumes.append(chunk.setIndex(0, length), lifetime)));
      }
      contents.volumes.flush(copy);
      return copy;
    } catch (IOException e) {
      contents.volumes.release(copy);
      throw e;
    } finally {
      chunk.release();
    }
  }

  private void replace(FileNode file, Extent range, List<Piece> copy) {
    file.placement.writeLock().lock();
    try {
      List<Piece> old = file.layout().slice(range.offset(), range.end());
      List<Piece> unused =
          contents.journal.applyIfLinked(file, new Edit.Move(file.id, range.offset(), copy))
              ? old
              : copy;
      contents.journal.afterCommit(() -> contents.volumes.release(unused));
    } finally {
      file.placement.writeLock().unlock();
    }
  }

  long movedBytes() {
    return movedBytes.get();
  }
}
