package io.lazuli.bluestore.space;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.metadata.Block;
import io.lazuli.bluestore.metadata.Keys;
import io.lazuli.device.Extent;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The stored bitmap of the blocks that hold object data. Allocating and freeing both flip bits
 * through RocksDB's XOR merge, so neither reads anything and their order does not matter.
 */
final class FreeList {
  private static final int REGION_BLOCKS = 1024;
  private static final int VALUE_BYTES = REGION_BLOCKS / Byte.SIZE;
  private static final long MAX_REGION = 1L << 40;

  private FreeList() {}

  /** Adds one merge for each region that the extents touch. */
  static void flip(Batch batch, List<Extent> allocated, List<Extent> freed) {
    Map<Long, BitSet> regions = new HashMap<>();
    allocated.forEach(extent -> flip(regions, extent));
    freed.forEach(extent -> flip(regions, extent));
    regions.forEach(
        (region, bits) ->
            batch.xor(
                Keys.FREE_LIST.of(region),
                Bytes.wrap(Arrays.copyOf(bits.toByteArray(), VALUE_BYTES))));
  }

  static void forEachAllocated(Database database, Consumer<Extent> visitor) {
    database.scan(
        Column.SPACE,
        Keys.FREE_LIST.first(),
        Keys.FREE_LIST.end(),
        (key, value) -> {
          long region = Keys.FREE_LIST.read(key).u64();
          if (region < 0 || region >= MAX_REGION || value.length() != VALUE_BYTES) {
            throw new DecodeException("cannot decode region " + region + " of the free list");
          }
          BitSet bits = BitSet.valueOf(value.array());
          long base = region * REGION_BLOCKS;
          for (int start = bits.nextSetBit(0); start >= 0; ) {
            int end = bits.nextClearBit(start);
            visitor.accept(
                Extent.between((base + start) * Block.BYTES, (base + end) * Block.BYTES));
            start = bits.nextSetBit(end);
          }
          return true;
        });
  }

  private static void flip(Map<Long, BitSet> regions, Extent extent) {
    long end = extent.end() / Block.BYTES;
    for (long block = extent.offset() / Block.BYTES; block < end; ) {
      int first = (int) (block % REGION_BLOCKS);
      int count = (int) Math.min(end - block, REGION_BLOCKS - first);
      regions
          .computeIfAbsent(block / REGION_BLOCKS, region -> new BitSet(REGION_BLOCKS))
          .flip(first, first + count);
      block += count;
    }
  }
}
