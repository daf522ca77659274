package io.lazuli.bluefs.journal;

import io.lazuli.device.BlockDevice;
import io.lazuli.device.SealedBlock;
import io.netty.buffer.ByteBuf;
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

  /** Returns null unless an intact superblock of this generation can be read there. */
  static @Nullable Superblock read(BlockDevice device, long offset, long generation) {
    try {
      ByteBuf body = BLOCK.read(device, offset);
      if (body == null || body.readLong() != generation) {
        return null;
      }
      return new Superblock(generation, body.readLong(), body.readLong(), body.readLong());
    } catch (IOException e) {
      LOG.warn("passing over a superblock: {}", e.getMessage());
      return null;
    }
  }
}
