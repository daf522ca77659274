package io.lazuli.bluestore.zoned.index;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.device.Extent;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The stored map from the addresses of live, moved data to where it is now. Data that was never
 * moved has no entry. An instance caches the pages that one lookup or one commit touches.
 */
final class Forwarding {
  static final long NOWHERE = -1;
  private static final int PAGE_BLOCKS = 128;

  private final Database database;
  private final Map<Long, long[]> pages = new HashMap<>();
  private final Set<Long> changed = new HashSet<>();

  Forwarding(Database database) {
    this.database = database;
  }

  /** Returns the device offset of the block with this address, or {@link #NOWHERE}. */
  long offsetOf(long address) {
    return page(pageOf(address))[slotOf(address)];
  }

  void put(Placement placement) {
    for (long done = 0; done < placement.length(); done += BLOCK_BYTES) {
      set(placement.address() + done, placement.offset() + done);
    }
  }

  void remove(Extent addresses) {
    for (long address = addresses.offset(); address < addresses.end(); address += BLOCK_BYTES) {
      set(address, NOWHERE);
    }
  }

  private void set(long address, long offset) {
    page(pageOf(address))[slotOf(address)] = offset;
    changed.add(pageOf(address));
  }

  void save(Batch batch) {
    for (long number : changed) {
      long[] page = page(number);
      if (mappedBlocks(page) == 0) {
        batch.delete(Column.SPACE, ZonedKeys.FORWARD.of(number));
      } else {
        batch.put(Column.SPACE, ZonedKeys.FORWARD.of(number), encode(page));
      }
    }
  }

  /** Counts what the whole map holds. For fsck. */
  static long mappedBytes(Database database) {
    AtomicLong blocks = new AtomicLong();
    ZonedKeys.FORWARD.scan(
        database, (number, value) -> blocks.addAndGet(mappedBlocks(decode(value))));
    return blocks.get() * BLOCK_BYTES;
  }

  private long[] page(long number) {
    return pages.computeIfAbsent(
        number, key -> decode(database.get(Column.SPACE, ZonedKeys.FORWARD.of(key))));
  }

  private static Bytes encode(long[] page) {
    Encoder out = ZonedKeys.newValue();
    for (int first = 0, end; first < PAGE_BLOCKS; first = end) {
      end = first + 1;
      if (page[first] != NOWHERE) {
        while (end < PAGE_BLOCKS && page[end] == page[end - 1] + BLOCK_BYTES) {
          end++;
        }
        out.varint(first).varint(end - first).varint(page[first] / BLOCK_BYTES);
      }
    }
    return Bytes.wrap(out.finish());
  }

  static long[] decode(@Nullable Bytes value) {
    long[] page = new long[PAGE_BLOCKS];
    Arrays.fill(page, NOWHERE);
    if (value == null) {
      return page;
    }
    for (Decoder in = ZonedKeys.FORWARD.read(value); in.remaining() > 0; ) {
      int first = in.bounded(PAGE_BLOCKS);
      int count = in.bounded(PAGE_BLOCKS - first);
      long block = in.varint();
      if (block < 0 || block > ZonedKeys.MAX_BLOCK) {
        throw in.damaged("block " + block + " is on no device");
      }
      for (int i = 0; i < count; i++) {
        page[first + i] = (block + i) * BLOCK_BYTES;
      }
    }
    return page;
  }

  private static long mappedBlocks(long[] page) {
    return Arrays.stream(page).filter(offset -> offset != NOWHERE).count();
  }

  private static long pageOf(long address) {
    return address / BLOCK_BYTES / PAGE_BLOCKS;
  }

  private static int slotOf(long address) {
    return (int) (address / BLOCK_BYTES % PAGE_BLOCKS);
  }
}
