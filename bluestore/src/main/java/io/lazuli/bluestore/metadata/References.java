package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.device.Extent;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Counts how many pieces beyond the first refer to each block, for the objects of one hash. A block
 * with one owner has no count, so unshared data costs nothing here. Only objects of the same hash
 * share blocks, so the lock on that hash guards these records too.
 */
public final class References {
  /** One record covers 1 MiB of addresses. */
  public static final int REGION_SHIFT = 20;

  private static final int REGION_BLOCKS = 1 << (REGION_SHIFT - Block.SHIFT);

  private static final int VERSION = 1;

  private final int hash;
  private final Records records;
  private final Map<Long, int[]> regions = new HashMap<>(4);
  private final Set<Long> changed = new HashSet<>(4);

  public References(int hash, Records records) {
    this.hash = hash;
    this.records = records;
  }

  /** Returns the number of references to the block at an address, beyond the first. */
  public int extra(long address) {
    return region(address)[slot(address)];
  }

  public void add(Extent blocks) {
    for (long at = blocks.offset(); at < blocks.end(); at += Block.BYTES) {
      change(at, 1);
    }
  }

  /** Drops one reference to each block, and reports the runs that thereby lost their last. */
  public void drop(Extent blocks, Consumer<Extent> unreferenced) {
    long runStart = blocks.offset();
    for (long at = blocks.offset(); at < blocks.end(); at += Block.BYTES) {
      if (extra(at) > 0) {
        change(at, -1);
        if (runStart < at) {
          unreferenced.accept(new Extent(runStart, at - runStart));
        }
        runStart = at + Block.BYTES;
      }
    }
    if (runStart < blocks.end()) {
      unreferenced.accept(new Extent(runStart, blocks.end() - runStart));
    }
  }

  public void save(Records.Sink sink) {
    for (long region : changed) {
      Bytes value = encode(region(region << REGION_SHIFT));
      sink.set(Column.EXTENTS, key(hash, region), value.length() == 1 ? null : value);
    }
  }

  public static Bytes key(int hash, long region) {
    return Bytes.wrap(Keys.REFERENCES.start(12).u32(hash).u64(region).finish());
  }

  /** Encodes a region's counts as runs of equal ones, without the zeros at its end. */
  private static Bytes encode(int[] counts) {
    Encoder out = new Encoder(16).u8(VERSION);
    int start = 0;
    for (int slot = 1; slot <= counts.length; slot++) {
      if (slot < counts.length ? counts[slot] != counts[start] : counts[start] != 0) {
        out.varint(slot - start).varint(counts[start]);
        start = slot;
      }
    }
    return Bytes.wrap(out.finish());
  }

  public static int[] decode(Bytes value) {
    Decoder in = new Decoder("reference counts", value.array()).version(VERSION);
    int[] counts = new int[REGION_BLOCKS];
    for (int slot = 0; in.remaining() > 0; ) {
      int end = slot + in.bounded(REGION_BLOCKS - slot);
      int count = in.bounded(Integer.MAX_VALUE);
      while (slot < end) {
        counts[slot++] = count;
      }
    }
    return counts;
  }

  /** Returns the position of an address's block within its region. */
  private static int slot(long address) {
    return (int) (address >> Block.SHIFT) & (REGION_BLOCKS - 1);
  }

  private void change(long address, int by) {
    region(address)[slot(address)] += by;
    changed.add(address >> REGION_SHIFT);
  }

  private int[] region(long address) {
    return regions.computeIfAbsent(
        address >> REGION_SHIFT,
        region -> {
          Bytes value = records.get(Column.EXTENTS, key(hash, region));
          return value == null ? new int[REGION_BLOCKS] : decode(value);
        });
  }
}
