package io.lazuli.bluefs.journal;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.SealedBlock;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Says where a journal starts.
 *
 * @param generation that of the device's label
 * @param epoch rises with every new journal
 * @param journalId random; every block of the journal repeats it
 */
record Superblock(long generation, long epoch, long journalId, long firstBlock) {
  private static final Logger LOG = LoggerFactory.getLogger(Superblock.class);
  private static final SealedBlock BLOCK = SealedBlock.of("BlueFS superblock", "LZLSUPER", 1);

  ByteBuf encode() {
    return BLOCK.seal(
        body ->
            body.writeLong(generation).writeLong(epoch).writeLong(journalId).writeLong(firstBlock));
  }

  /**
   * Returns null unless an intact superblock of this generation can be read there.
   *
   * @throws IOException if it has a newer format, since the superblock beside it would be stale
   */
  static @Nullable Superblock read(BlockDevice device, long offset, long generation)
      throws IOException {
    ByteBuf block = Unpooled.wrappedBuffer(new byte[BLOCK_BYTES]).clear();
    try {
      device.read(offset, block, BLOCK_BYTES);
    } catch (IOException e) {
      LOG.warn("passing over a superblock: {}", e.getMessage());
      return null;
    }
    // In every format the generation comes first, so the remains of another store stop nothing.
    ByteBuf body =
        block.getLong(SealedBlock.HEADER_BYTES) == generation ? BLOCK.open(block, 0) : null;
    return body == null
        ? null
        : new Superblock(body.readLong(), body.readLong(), body.readLong(), body.readLong());
  }
}
