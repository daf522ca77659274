package io.lazuli.bluestore.write;

import static io.lazuli.bluestore.AllocationHint.APPEND_ONLY;
import static io.lazuli.bluestore.AllocationHint.COMPRESSIBLE;
import static io.lazuli.bluestore.AllocationHint.IMMUTABLE;
import static io.lazuli.bluestore.AllocationHint.INCOMPRESSIBLE;
import static io.lazuli.bluestore.AllocationHint.RANDOM_READ;
import static io.lazuli.bluestore.AllocationHint.RANDOM_WRITE;
import static io.lazuli.bluestore.AllocationHint.SEQUENTIAL_READ;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.metadata.Blob;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.bluestore.space.SpacePolicy;

/**
 * The choices of the write path, with their thresholds. None of them changes what a read returns.
 */
final class WritePolicy {
  /** An object whose data ends here or earlier keeps it in its record and takes no block. */
  static final int MAX_INLINE_BYTES = 2048;

  /** On a full store the OSD's own objects stay inline up to this size, within the reserve. */
  static final int MAX_EMERGENCY_INLINE_BYTES = 4 << 20;

  private static final int MAX_DEFERRED_ROTATIONAL_BYTES = 64 << 10;
  private static final int COMPRESSION_CHUNK_BYTES = 64 << 10;

  private WritePolicy() {}

  /**
   * Tells whether an overwrite should go through the WAL and then land in place. That saves a flush
   * and keeps the object in one piece, but writes the data twice. On flash it pays only for less
   * than a block; on a disk, seeks outweigh it for longer.
   */
  static boolean defers(SpacePolicy space, int bytes) {
    boolean rotational = space.device().info().rotational();
    return space.overwritesInPlace()
        && bytes <= (rotational ? MAX_DEFERRED_ROTATIONAL_BYTES : Block.BYTES - 1);
  }

  static boolean compresses(Draft draft) {
    return switch (draft.compression) {
      case NONE -> false;
      case PASSIVE -> draft.onode.hint.hasAny(COMPRESSIBLE);
      case AGGRESSIVE -> !draft.onode.hint.hasAny(INCOMPRESSIBLE);
      case FORCE -> true;
    };
  }

  static int compressionChunkBytes(AllocationHint hint) {
    return isStreamed(hint) ? 1 << Blob.MAX_UNIT_SHIFT : COMPRESSION_CHUNK_BYTES;
  }

  /** Returns the most that a chunk may take compressed: it must save an eighth, in whole blocks. */
  static int worthwhileBytes(int chunkBytes) {
    return Block.roundDown(chunkBytes - chunkBytes / 8);
  }

  /** Returns the size of a checksum unit, as a power of two. A read fetches whole units. */
  static int unitShift(AllocationHint hint) {
    if (!isStreamed(hint)) {
      return Block.SHIFT;
    }
    long writeBytes = hint.expectedWriteBytes();
    int shift = writeBytes == 0 ? Blob.MAX_UNIT_SHIFT : 63 - Long.numberOfLeadingZeros(writeBytes);
    return Math.max(Block.SHIFT, Math.min(Blob.MAX_UNIT_SHIFT, shift));
  }

  /** Tells whether an object is written once and read in order. */
  private static boolean isStreamed(AllocationHint hint) {
    return hint.hasAny(SEQUENTIAL_READ)
        && hint.hasAny(IMMUTABLE | APPEND_ONLY)
        && !hint.hasAny(RANDOM_READ | RANDOM_WRITE);
  }
}
