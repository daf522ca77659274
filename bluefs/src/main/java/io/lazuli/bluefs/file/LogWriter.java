package io.lazuli.bluefs.file;

import io.lazuli.bluefs.catalog.Edit;
import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.bluefs.catalog.Piece;
import io.lazuli.bluefs.catalog.VolumeId;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Extent;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Writes a log into space that the journal has leased to it ahead. A mount finds the records by
 * scanning, so a synced append is one write and one flush, and no block is written twice.
 */
final class LogWriter implements WritableFile {
  private static final long MIN_LEASE_BYTES = 256 << 10;
  private static final long MAX_LEASE_BYTES = 8 << 20;
  private static final int MAX_BAD_LEASES = 3;

  /**
   * Shared by all log writers, and their lock. Only one holds a lease at a time, so that on a zoned
   * device a new log can go on where the last one stopped.
   */
  static final class Turn {
    private @Nullable LogWriter holder;

    /** The stored bytes of the log that is being written. */
    volatile long newestBytes;

    /** All that logs have stored since the mount. */
    final AtomicLong writtenBytes = new AtomicLong();

    /** The space leased to the log that is being written. */
    synchronized long leasedBytes() {
      return holder == null ? 0 : holder.file.layout().length();
    }

    synchronized void endLease() throws IOException {
      if (holder != null) {
        // Else damage to its last record would pass for a torn write, and leave a gap in history.
        holder.returnLease(holder.syncedBytes == holder.storedBytes);
      }
    }
  }

  private final Contents contents;
  private final StartGate gate;
  private final Turn turn;
  private final FileNode file;
  private final ByteBuf buffer =
      AlignedBuffers.allocate(LogRecord.MAX_BYTES).writerIndex(LogRecord.HEADER_BYTES);
  private final Set<VolumeId> touched = EnumSet.noneOf(VolumeId.class);
  private long storedBytes;
  private long syncedBytes;
  private @Nullable IOException failure;
  private boolean closed;

  /** Takes over a pin of the file. */
  LogWriter(Contents contents, StartGate gate, Turn turn, FileNode file) {
    this.contents = contents;
    this.gate = gate;
    this.turn = turn;
    this.file = file;
    turn.newestBytes = 0;
  }

  @Override
  public long size() {
    synchronized (turn) {
      return file.size.get() + buffer.writerIndex() - LogRecord.HEADER_BYTES;
    }
  }

  @Override
  public void append(ByteBuffer bytes) throws IOException {
    attempt(
        () -> {
          while (bytes.remaining() > buffer.writableBytes()) {
            int length = buffer.writableBytes();
            buffer.writeBytes(bytes.slice(bytes.position(), length));
            bytes.position(bytes.position() + length);
            writeRecord();
          }
          buffer.writeBytes(bytes);
        });
  }

  @Override
  public void sync() throws IOException {
    attempt(
        () -> {
          flush();
          if (storedBytes == 0) {
            contents.journal.commit();
          }
        });
  }

  private void attempt(StartGate.Action action) throws IOException {
    gate.pass(
        () -> {
          synchronized (turn) {
            if (failure != null || closed) {
              throw failure != null ? failure : new IOException("the file is closed");
            }
            try {
              action.run();
            } catch (IOException e) {
              failure = e;
              throw e;
            }
          }
        });
  }

  private void flush() throws IOException {
    writeRecord();
    for (VolumeId volume : touched) {
      contents.volumes.get(volume).device().flush();
    }
    touched.clear();
    syncedBytes = storedBytes;
  }

  private void writeRecord() throws IOException {
    LogRecord record =
        new LogRecord(
            file.id, storedBytes, syncedBytes, buffer.writerIndex() - LogRecord.HEADER_BYTES);
    if (record.payloadBytes() == 0) {
      return;
    }
    record.seal(buffer);
    for (int badLeases = 0; !writeToLease(record.storedBytes()); badLeases++) {
      returnLease(false);
      if (badLeases == MAX_BAD_LEASES) {
        throw new IOException("cannot write RocksDB's log: one zone after another has failed");
      }
    }
    storedBytes += record.storedBytes();
    turn.newestBytes = storedBytes;
    turn.writtenBytes.addAndGet(record.storedBytes());
    file.size.addAndGet(record.payloadBytes());
    buffer.writerIndex(LogRecord.HEADER_BYTES);
  }

  private boolean writeToLease(int bytes) throws IOException {
    if (file.layout().length() < storedBytes + bytes) {
      extendLease(bytes);
    }
    List<Piece> pieces = file.layout().slice(storedBytes, storedBytes + bytes);
    List<Extent> run = new ArrayList<>(1);
    ByteBuf rest = buffer.slice();
    for (int i = 0; i < pieces.size(); i++) {
      VolumeId volume = pieces.get(i).volume();
      run.add(pieces.get(i).blocks());
      if (i + 1 == pieces.size() || pieces.get(i + 1).volume() != volume) {
        touched.add(volume);
        if (!contents
            .volumes
            .get(volume)
            .writeLeased(run, rest.readSlice((int) Extent.totalLength(run)))) {
          return false;
        }
        run.clear();
      }
    }
    return true;
  }

  private void extendLease(int bytes) throws IOException {
    if (!equals(turn.holder)) {
      turn.endLease();
      turn.holder = this;
    }
    long wanted =
        Math.max(bytes, Math.max(MIN_LEASE_BYTES, Math.min(MAX_LEASE_BYTES, storedBytes)));
    while (file.layout().length() < storedBytes + bytes) {
      List<Piece> lease = contents.volumes.lease(wanted);
      if (!contents.journal.applyIfLinked(file, new Edit.Append(file.id, Lifetime.SHORT, lease))) {
        giveBack(lease);
        throw new IOException("the log has been deleted");
      }
    }
    contents.journal.commit();
  }

  /**
   * The unused space is free at once. Whoever takes it is recorded by the journal after this edit,
   * or by a log whose lease is; until then a mount would find no record of this log there.
   */
  private void returnLease(boolean complete) throws IOException {
    if (equals(turn.holder)) {
      turn.holder = null;
    }
    List<Piece> unused = file.layout().slice(storedBytes, file.layout().length());
    Edit.Trim trim = new Edit.Trim(file.id, storedBytes, complete);
    if (!contents.journal.applyIfLinked(file, trim)) {
      file.trimDeleted(storedBytes);
    }
    giveBack(unused);
  }

  private void giveBack(List<Piece> unused) throws IOException {
    for (Piece piece : unused) {
      contents.volumes.get(piece.volume()).returnLease(piece.blocks());
    }
  }

  @Override
  public void close() throws IOException {
    gate.pass(
        () -> {
          synchronized (turn) {
            if (!closed) {
              closed = true;
              finish();
            }
          }
        });
  }

  private void finish() throws IOException {
    try {
      // After a failure the lease may hold half a record, so it stays with the file.
      if (failure == null) {
        if (contents.journal.catalog().contains(file)) {
          flush();
        }
        returnLease(true);
      }
    } finally {
      if (equals(turn.holder)) {
        turn.holder = null;
      }
      buffer.release();
      contents.unpin(file);
    }
  }
}
