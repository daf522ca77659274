package io.lazuli.bluefs.file;

import io.lazuli.device.AlignedBuffers;
import io.lazuli.device.Blocks;
import io.lazuli.device.SealedBlock;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The frame around each append to a log, padded with zeros to whole blocks.
 *
 * @param position the record's offset in the log's layout
 * @param syncedBytes how much of the layout was durable when the record was written
 */
record LogRecord(long fileId, long position, long syncedBytes, int payloadBytes) {
  static final int HEADER_BYTES = 36;
  static final int MAX_BYTES = 1 << 20;

  /** "LZW" and the version. */
  private static final int MAGIC = 0x4c5a5701;

  private static final int CHECKSUM = 4;
  private static final int FILE_ID = 8;
  private static final int POSITION = 16;
  private static final int SYNCED = 24;
  private static final int LENGTH = 32;

  int storedBytes() {
    return (int) Blocks.roundUp((long) HEADER_BYTES + payloadBytes);
  }

  /** Fills in the header of a buffer that holds the payload after it, and pads it. */
  void seal(ByteBuf buffer) {
    buffer
        .setInt(0, MAGIC)
        .setLong(FILE_ID, fileId)
        .setLong(POSITION, position)
        .setLong(SYNCED, syncedBytes)
        .setInt(LENGTH, payloadBytes);
    AlignedBuffers.pad(buffer.setInt(CHECKSUM, checksum(buffer)));
  }

  /**
   * Returns the header at the start of {@code bytes} if it belongs at this place, else null.
   *
   * @throws IOException if it has a newer format, which must not pass for the end of the log
   */
  static @Nullable LogRecord peek(ByteBuf bytes, long fileId, long position) throws IOException {
    int length = bytes.getInt(LENGTH);
    boolean belongs =
        bytes.getInt(0) >>> Byte.SIZE == MAGIC >>> Byte.SIZE
            && bytes.getLong(FILE_ID) == fileId
            && bytes.getLong(POSITION) == position;
    if (belongs && bytes.getInt(0) != MAGIC) {
      throw SealedBlock.unknownFormat("write-ahead log", bytes.getInt(0) & 0xff, MAGIC & 0xff);
    }
    return belongs && length > 0 && length <= MAX_BYTES - HEADER_BYTES
        ? new LogRecord(fileId, position, bytes.getLong(SYNCED), length)
        : null;
  }

  boolean isIntact(ByteBuf bytes) {
    return bytes.getInt(CHECKSUM) == checksum(bytes);
  }

  private int checksum(ByteBuf bytes) {
    return SealedBlock.checksum(bytes, FILE_ID, HEADER_BYTES - FILE_ID + payloadBytes);
  }
}
