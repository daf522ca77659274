package io.lazuli.bluefs.file;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.Piece;
import io.lazuli.bluefs.journal.Journal;
import io.lazuli.bluefs.volume.Volumes;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.IoBatch;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;

/** Reads what files hold, and frees it once a file is deleted and nobody uses it any more. */
final class Contents {
  private static final int MAX_READ_BYTES = 2 << 20;
  private static final int MAX_LOOKUP_BYTES = 512 << 10;

  final Journal journal;
  final Volumes volumes;
  final RecentWrites recent;
  final LongAdder lookupBytes = new LongAdder();

  /** How often each file in use is pinned. Guarded by the catalog. */
  private final Map<FileNode, Integer> pins = new HashMap<>();

  Contents(Journal journal, Volumes volumes, long cacheBytes) {
    this.journal = journal;
    this.volumes = volumes;
    this.recent = new RecentWrites(cacheBytes);
  }

  /** Keeps the file's space from being freed. Returns false if the file has been deleted. */
  boolean pin(FileNode file) {
    synchronized (journal.catalog()) {
      boolean linked = journal.catalog().contains(file);
      if (linked) {
        pins.merge(file, 1, Integer::sum);
      }
      return linked;
    }
  }

  void unpin(FileNode file) throws IOException {
    boolean freed;
    synchronized (journal.catalog()) {
      pins.computeIfPresent(file, (key, count) -> count == 1 ? null : count - 1);
      freed = freeIfUnused(file);
    }
    if (freed) {
      journal.commit();
    }
  }

  /** The caller holds the catalog, and has just deleted or unpinned the file. */
  boolean freeIfUnused(FileNode file) {
    if (pins.containsKey(file) || journal.catalog().contains(file)) {
      return false;
    }
    recent.forget(file.id);
    journal.afterCommit(() -> volumes.release(file.layout().pieces()));
    return true;
  }

  boolean hasDeletedFilesInUse() {
    synchronized (journal.catalog()) {
      return !pins.keySet().stream().allMatch(journal.catalog()::contains);
    }
  }

  /** Reads a pinned file that is not a log; see {@link ReadableFile#read}. */
  int read(FileNode file, long position, ByteBuffer into) throws IOException {
    int length = (int) Math.max(0, Math.min(into.remaining(), file.size.get() - position));
    ByteBuffer target = into.slice(into.position(), length);
    ByteBuffer inline = file.inline();
    if (position < inline.limit()) {
      target.put(inline.slice((int) position, (int) Math.min(length, inline.limit() - position)));
    }
    recent.read(file.id, position + target.position(), target);
    readLayout(file, position + target.position() - inline.limit(), target);
    into.position(into.position() + length);
    lookupBytes.add(length <= MAX_LOOKUP_BYTES ? length : 0);
    return length;
  }

  /** Fills {@code into} with the stored bytes of a pinned file, from an offset in its layout. */
  void readLayout(FileNode file, long offset, ByteBuffer into) throws IOException {
    file.placement.readLock().lock();
    try {
      for (long from = offset; into.hasRemaining(); from += MAX_READ_BYTES) {
        readPieces(
            file.layout().slice(from, from + Math.min(MAX_READ_BYTES, into.remaining())), into);
      }
    } finally {
      file.placement.readLock().unlock();
    }
  }

  private void readPieces(List<Piece> pieces, ByteBuffer into) throws IOException {
    long bytes = 0;
    for (Piece piece : pieces) {
      bytes += piece.blocks().length();
    }
    ByteBuf blocks = AlignedBuffers.allocate(Math.toIntExact(bytes));
    try {
      IoBatch batch = new IoBatch();
      for (int i = 0; i < pieces.size(); i++) {
        Piece piece = pieces.get(i);
        batch.read(piece.blocks().offset(), blocks, (int) piece.blocks().length());
        if (i + 1 == pieces.size() || pieces.get(i + 1).volume() != piece.volume()) {
          volumes.get(piece.volume()).device().run(batch);
          batch = new IoBatch();
        }
      }
      for (Piece piece : pieces) {
        into.put(
            blocks.nioBuffer(
                blocks.readerIndex() + (int) (piece.offset() % BLOCK_BYTES), (int) piece.length()));
        blocks.skipBytes((int) piece.blocks().length());
      }
    } finally {
      blocks.release();
    }
  }
}
