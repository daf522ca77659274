package io.lazuli.bluefs.journal;

import io.lazuli.device.DamageException;
import io.lazuli.device.SealedBlock;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * One link of the chain. A commit is one or more blocks, and counts only if its last is there.
 *
 * @param sequence the block's position in the journal
 * @param commitStart the sequence of the first block of its commit
 * @param nextBlock where the following block is, or will be
 */
record JournalBlock(
    long journalId,
    int sequence,
    int commitStart,
    boolean endsCommit,
    long nextBlock,
    ByteBuf payload) {
  private static final SealedBlock BLOCK = SealedBlock.of("BlueFS journal", "LZLJOURN", 1);
  private static final int HEADER_BYTES = 8 + 4 + 4 + 1 + 8 + 2;
  static final int MAX_PAYLOAD_BYTES = SealedBlock.BODY_BYTES - HEADER_BYTES;

  ByteBuf encode() {
    return BLOCK.seal(
        body ->
            body.writeLong(journalId)
                .writeInt(sequence)
                .writeInt(commitStart)
                .writeBoolean(endsCommit)
                .writeLong(nextBlock)
                .writeShort(payload.readableBytes())
                .writeBytes(payload.slice()));
  }

  /** Returns null unless an intact block of this journal is at {@code index}. */
  static @Nullable JournalBlock decode(ByteBuf blocks, int index, long journalId)
      throws IOException {
    // User data may look like a block of any version, but cannot know the id.
    ByteBuf body =
        blocks.getLong(index + SealedBlock.HEADER_BYTES) == journalId
            ? BLOCK.open(blocks, index)
            : null;
    if (body == null) {
      return null;
    }
    try {
      return new JournalBlock(
          body.readLong(),
          body.readInt(),
          body.readInt(),
          body.readBoolean(),
          body.readLong(),
          body.readSlice(body.readUnsignedShort()));
    } catch (IndexOutOfBoundsException e) {
      throw new DamageException("a block of the BlueFS journal is malformed", e);
    }
  }
}
