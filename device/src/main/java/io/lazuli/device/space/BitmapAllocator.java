package io.lazuli.device.space;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.Blocks;
import io.lazuli.device.Extent;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds free blocks in a bitmap. Fragmentation cannot grow it beyond one bit a block, 32.4 MiB per
 * TiB, and a stretch that is all free or all used takes next to nothing. Not thread-safe.
 */
public final class BitmapAllocator {
  private static final int PAGE_BLOCKS = 32768;

  /** The run lengths asked for in turn: ideal, still efficient to transfer, anything. */
  private static final int[] ACCEPTED_RUN_BLOCKS = {1024, 16, 1};

  /** A set bit is a used block. A page is null while all its blocks are alike. */
  private final @Nullable BitSet[] pages;

  private final int[] freeInPage;

  /** Upper bounds on the longest free run: raised by releases, lowered by failed searches. */
  private final int[] longestInPage;

  private int longestAnywhere = PAGE_BLOCKS;
  private final long blocks;
  private long freeBlocks;

  /** Starts with everything free. */
  public BitmapAllocator(long sizeBytes) {
    blocks = sizeBytes / BLOCK_BYTES;
    int pageCount = Math.toIntExact((blocks + PAGE_BLOCKS - 1) / PAGE_BLOCKS);
    pages = new BitSet[pageCount];
    freeInPage = new int[pageCount];
    longestInPage = new int[pageCount];
    Arrays.fill(freeInPage, PAGE_BLOCKS);
    Arrays.fill(longestInPage, PAGE_BLOCKS);
    freeBlocks = (long) pageCount * PAGE_BLOCKS;
    use(blocks, freeBlocks);
  }

  public long freeBytes() {
    return freeBlocks * BLOCK_BYTES;
  }

  /** Takes a given extent, and says whether all of it was on the device and free. */
  public boolean markUsed(Extent extent) {
    requireAligned(extent);
    long taken = use(extent.offset() / BLOCK_BYTES, Math.min(blocks, extent.end() / BLOCK_BYTES));
    return taken * BLOCK_BYTES == extent.length();
  }

  /** Takes exactly {@code bytes}, which must be free, in few extents at or after {@code hint}. */
  public List<Extent> allocate(long bytes, long hint) {
    if (bytes <= 0 || !Blocks.isAligned(bytes) || bytes > freeBytes()) {
      throw new IllegalArgumentException(
          "cannot allocate " + bytes + " of " + freeBytes() + " bytes");
    }
    List<Extent> extents = new ArrayList<>(1);
    long wanted = bytes / BLOCK_BYTES;
    long from = hint / BLOCK_BYTES % blocks;
    for (int accepted : ACCEPTED_RUN_BLOCKS) {
      while (wanted > 0) {
        long start = findRun(from, (int) Math.min(accepted, wanted));
        if (start < 0) {
          break;
        }
        long length = Math.min(wanted, runLength(start));
        use(start, start + length);
        Extent.append(extents, new Extent(start * BLOCK_BYTES, length * BLOCK_BYTES));
        wanted -= length;
        from = (start + length) % blocks;
      }
    }
    return extents;
  }

  /** Frees an extent. Freeing a block twice would give it two owners, so it is a fatal error. */
  public void release(Extent extent) {
    requireAligned(extent);
    long end = extent.end() / BLOCK_BYTES;
    if (end > blocks) {
      throw new IllegalStateException("released " + extent + ", which lies beyond the device");
    }
    for (long block = extent.offset() / BLOCK_BYTES; block < end; ) {
      int page = (int) (block / PAGE_BLOCKS);
      int from = (int) (block % PAGE_BLOCKS);
      int to = (int) Math.min(PAGE_BLOCKS, from + (end - block));
      BitSet bits = bitsOf(page);
      if (bits.nextClearBit(from) < to) {
        throw new IllegalStateException("released " + extent + ", part of which is already free");
      }
      bits.clear(from, to);
      int run = endOfRun(bits, from) - (bits.previousSetBit(from) + 1);
      longestInPage[page] = Math.max(longestInPage[page], run);
      longestAnywhere = Math.max(longestAnywhere, run);
      account(page, to - from);
      block += to - from;
    }
  }

  /** Returns how many of the blocks were free. */
  private long use(long first, long end) {
    long taken = 0;
    for (long block = first; block < end; ) {
      int page = (int) (block / PAGE_BLOCKS);
      int from = (int) (block % PAGE_BLOCKS);
      int to = (int) Math.min(PAGE_BLOCKS, from + (end - block));
      BitSet bits = bitsOf(page);
      int wasFree = to - from - (endOfRun(bits, from) >= to ? 0 : bits.get(from, to).cardinality());
      bits.set(from, to);
      account(page, -wasFree);
      taken += wasFree;
      block += to - from;
    }
    return taken;
  }

  private void account(int page, int freed) {
    freeBlocks += freed;
    freeInPage[page] += freed;
    longestInPage[page] = Math.min(longestInPage[page], freeInPage[page]);
    if (freeInPage[page] == 0 || freeInPage[page] == PAGE_BLOCKS) {
      pages[page] = null;
    }
  }

  private BitSet bitsOf(int page) {
    BitSet bits = pages[page];
    if (bits == null) {
      bits = new BitSet(PAGE_BLOCKS);
      bits.set(0, PAGE_BLOCKS - freeInPage[page]);
      pages[page] = bits;
    }
    return bits;
  }

  /** Returns the first block of a free run of at least {@code needed}, wrapping around, or -1. */
  private long findRun(long from, int needed) {
    if (needed > longestAnywhere) {
      return -1;
    }
    int page = (int) (from / PAGE_BLOCKS);
    for (int visited = 0; visited <= pages.length; visited++) {
      if (longestInPage[page] >= needed) {
        int start = findRunInPage(page, visited == 0 ? (int) (from % PAGE_BLOCKS) : 0, needed);
        if (start >= 0) {
          return (long) page * PAGE_BLOCKS + start;
        }
      }
      page = page + 1 == pages.length ? 0 : page + 1;
    }
    longestAnywhere = needed - 1;
    return -1;
  }

  private int findRunInPage(int page, int from, int needed) {
    BitSet bits = pages[page];
    if (bits == null) {
      return PAGE_BLOCKS - from >= needed ? from : -1;
    }
    int longest = 0;
    for (int start = bits.nextClearBit(from); start < PAGE_BLOCKS; ) {
      int end = endOfRun(bits, start);
      if (end - start >= needed) {
        return start;
      }
      longest = Math.max(longest, end - start);
      start = bits.nextClearBit(end);
    }
    if (from == 0) {
      longestInPage[page] = longest;
    }
    return -1;
  }

  private int runLength(long start) {
    BitSet bits = pages[(int) (start / PAGE_BLOCKS)];
    int from = (int) (start % PAGE_BLOCKS);
    return (bits == null ? PAGE_BLOCKS : endOfRun(bits, from)) - from;
  }

  private static int endOfRun(BitSet bits, int from) {
    int used = bits.nextSetBit(from);
    return used < 0 ? PAGE_BLOCKS : used;
  }

  private static void requireAligned(Extent extent) {
    if (!extent.isAligned()) {
      throw new IllegalArgumentException(extent + " is not whole blocks");
    }
  }
}
