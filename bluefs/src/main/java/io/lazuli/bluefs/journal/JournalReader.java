package io.lazuli.bluefs.journal;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluefs.catalog.Catalog;
import io.lazuli.bluefs.catalog.Edit;
import io.lazuli.bluefs.catalog.EditCodec;
import io.lazuli.device.BlockDevice;
import io.lazuli.device.Blocks;
import io.lazuli.device.DamageException;
import io.lazuli.zoned.ZonedDevice;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Follows a journal from its superblock to its end. */
final class JournalReader {
  private static final int WINDOW_BYTES = 64 * BLOCK_BYTES;

  /**
   * What a journal holds.
   *
   * @param blocks the offsets of its intact blocks
   */
  record Replay(Catalog catalog, List<Long> blocks) {}

  private final BlockDevice device;
  private final Superblock superblock;
  private final ByteBuf window = Unpooled.wrappedBuffer(new byte[WINDOW_BYTES]).clear();
  private long windowOffset;

  JournalReader(BlockDevice device, Superblock superblock) {
    this.device = device;
    this.superblock = superblock;
  }

  /** Returns nothing if not even the snapshot is whole. A torn last commit is dropped. */
  Optional<Replay> replay() throws IOException {
    Replay replay = new Replay(new Catalog(), new ArrayList<>());
    ByteBuf commit = Unpooled.buffer();
    int commitStart = 0;
    long offset = superblock.firstBlock();
    for (JournalBlock block = blockAt(offset);
        block != null && block.sequence() == replay.blocks.size();
        block = blockAt(offset)) {
      replay.blocks.add(offset);
      commit.writeBytes(block.payload());
      if (block.endsCommit()) {
        for (Edit edit : EditCodec.decode(commit)) {
          replay.catalog.replay(edit);
        }
        commit.clear();
        commitStart = replay.blocks.size();
      }
      offset = block.nextBlock();
    }
    requireNoLaterCommit(offset, commitStart);
    return commitStart == 0 ? Optional.empty() : Optional.of(replay);
  }

  /**
   * A commit begins only when the one before is durable, so a gap before one is not a torn write.
   */
  private void requireNoLaterCommit(long gap, int commitStart) throws IOException {
    long end = Math.min(limitAfter(gap), gap + WINDOW_BYTES);
    for (long offset = gap + BLOCK_BYTES; offset < end; offset += BLOCK_BYTES) {
      JournalBlock block = blockAt(offset);
      if (block != null && block.commitStart() > commitStart) {
        throw new DamageException(
            device.info().name()
                + ": the BlueFS journal is damaged at byte "
                + gap
                + ", before its end");
      }
    }
  }

  private @Nullable JournalBlock blockAt(long offset) throws IOException {
    if (offset < 0 || offset >= device.info().sizeBytes() || !Blocks.isAligned(offset)) {
      throw new DamageException(
          device.info().name()
              + ": the BlueFS journal points to byte "
              + offset
              + ", which is not a block of the device");
    }
    if (offset < windowOffset || offset >= windowOffset + window.readableBytes()) {
      windowOffset = offset;
      device.read(
          offset, window.clear(), (int) Math.min(WINDOW_BYTES, limitAfter(offset) - offset));
    }
    return JournalBlock.decode(window, (int) (offset - windowOffset), superblock.journalId());
  }

  /** Reading ahead stops at the end of a zone, as the next one may be offline. */
  private long limitAfter(long offset) {
    return device instanceof ZonedDevice zoned
        ? zoned.geometry().extentOf(zoned.geometry().zoneOf(offset)).end()
        : device.info().sizeBytes();
  }
}
