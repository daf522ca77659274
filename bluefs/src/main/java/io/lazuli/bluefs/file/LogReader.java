package io.lazuli.bluefs.file;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluefs.catalog.FileNode;
import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.DamageException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Reads a log by following its records. Made for reading once, from start to end. */
final class LogReader implements ReadableFile {
  /** How far beyond the last record seen to look for proof that it had been durable. */
  private static final int LOOK_AHEAD_BYTES = 2 * LogRecord.MAX_BYTES;

  private final Contents contents;
  private final FileNode file;
  private final ByteBuf window = AlignedBuffers.allocate(LogRecord.MAX_BYTES);
  private long windowPosition;
  private long nextRecord;
  private ByteBuf payload = Unpooled.EMPTY_BUFFER;

  /** The offset, as readers count, of the payload's first readable byte. */
  private long payloadPosition;

  private boolean closed;

  /** Takes over a pin of the file. */
  LogReader(Contents contents, FileNode file) {
    this.contents = contents;
    this.file = file;
  }

  @Override
  public long size() {
    return file.size.get();
  }

  @Override
  public synchronized int read(long position, ByteBuffer into) throws IOException {
    if (closed) {
      throw new IOException("the file is closed");
    }
    if (position < payloadPosition) {
      payload = Unpooled.EMPTY_BUFFER;
      payloadPosition = 0;
      nextRecord = 0;
    }
    int start = into.position();
    while (into.hasRemaining() && payloadPosition < size()) {
      if (!payload.isReadable() && !advance()) {
        throw damagedAt(nextRecord);
      }
      long toSkip = position - payloadPosition;
      int length = (int) Math.min(payload.readableBytes(), toSkip > 0 ? toSkip : into.remaining());
      if (toSkip <= 0) {
        into.put(payload.nioBuffer(payload.readerIndex(), length));
      }
      payload.skipBytes(length);
      payloadPosition += length;
    }
    return into.position() - start;
  }

  /**
   * At mount, finds the end of the log and sets the file's size. Returns the stored length.
   *
   * @throws DamageException if a record that had been synced is bad, since ending the log there
   *     would silently lose acknowledged writes
   */
  synchronized long findEnd() throws IOException {
    long size = 0;
    while (advance()) {
      size += payload.readableBytes();
    }
    long limit = Math.min(file.layout().length(), nextRecord + LOOK_AHEAD_BYTES);
    if (file.isComplete() && nextRecord < limit) {
      throw damagedAt(nextRecord);
    }
    for (long position = nextRecord + BLOCK_BYTES; position < limit; position += BLOCK_BYTES) {
      LogRecord later = recordAt(position);
      if (later != null && later.syncedBytes() > nextRecord) {
        throw damagedAt(nextRecord);
      } else if (later != null) {
        // One sync may cover any number of records, and the proof comes only after them.
        limit = Math.min(file.layout().length(), position + LOOK_AHEAD_BYTES);
      }
    }
    file.size.set(size);
    return nextRecord;
  }

  private boolean advance() throws IOException {
    LogRecord record = recordAt(nextRecord);
    if (record == null) {
      return false;
    }
    payload =
        bytesAt(nextRecord, record.storedBytes())
            .slice(LogRecord.HEADER_BYTES, record.payloadBytes());
    nextRecord += record.storedBytes();
    return true;
  }

  private @Nullable LogRecord recordAt(long position) throws IOException {
    long left = file.layout().length() - position;
    LogRecord record =
        left < BLOCK_BYTES
            ? null
            : LogRecord.peek(bytesAt(position, BLOCK_BYTES), file.id, position);
    return record != null
            && record.storedBytes() <= left
            && record.isIntact(bytesAt(position, record.storedBytes()))
        ? record
        : null;
  }

  private ByteBuf bytesAt(long position, int length) throws IOException {
    if (position < windowPosition || position + length > windowPosition + window.readableBytes()) {
      int filled = (int) Math.min(window.capacity(), file.layout().length() - position);
      contents.readLayout(file, position, window.clear().nioBuffer(0, filled));
      window.writerIndex(filled);
      windowPosition = position;
    }
    return window.slice((int) (position - windowPosition), length);
  }

  private static DamageException damagedAt(long position) {
    return new DamageException(
        "RocksDB's write-ahead log is damaged at stored byte " + position + ", before its end");
  }

  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      window.release();
      contents.unpin(file);
    }
  }
}
