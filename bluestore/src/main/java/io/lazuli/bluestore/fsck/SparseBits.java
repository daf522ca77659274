package io.lazuli.bluestore.fsck;

import io.lazuli.bluestore.metadata.Block;
import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A set of numbers that lie in clusters, such as blocks or serials, at about one bit each. */
final class SparseBits {
  private static final int CHUNK_SHIFT = 15;
  private static final int CHUNK_MASK = (1 << CHUNK_SHIFT) - 1;

  private final Map<Long, BitSet> chunks = new TreeMap<>();

  boolean contains(long number) {
    BitSet chunk = chunks.get(number >> CHUNK_SHIFT);
    return chunk != null && chunk.get((int) number & CHUNK_MASK);
  }

  /** Adds a number and tells whether it was new. */
  boolean add(long number) {
    BitSet chunk = chunks.computeIfAbsent(number >> CHUNK_SHIFT, key -> new BitSet());
    boolean isNew = !chunk.get((int) number & CHUNK_MASK);
    chunk.set((int) number & CHUNK_MASK);
    return isNew;
  }

  void addBlocks(Extent extent) {
    for (long at = extent.offset(); at < extent.end(); at += Block.BYTES) {
      add(at >> Block.SHIFT);
    }
  }

  /** Returns the blocks whose numbers are in this set and not in the other. */
  List<Extent> blocksNotIn(SparseBits other) {
    List<Extent> extents = new ArrayList<>();
    chunks.forEach(
        (chunk, bits) -> {
          BitSet only = (BitSet) bits.clone();
          only.andNot(other.chunks.getOrDefault(chunk, new BitSet(0)));
          for (int bit = only.nextSetBit(0); bit >= 0; bit = only.nextSetBit(bit + 1)) {
            long block = (chunk << CHUNK_SHIFT) + bit;
            Extent.append(extents, new Extent(block << Block.SHIFT, Block.BYTES));
          }
        });
    return extents;
  }
}
