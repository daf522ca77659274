package io.lazuli.device;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.memory.NativeMemory;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocator;

/** Pooled direct buffers that start on a block boundary, so direct I/O needs no copy of them. */
public final class AlignedBuffers {
  private static final Pool POOL = new Pool();

  private AlignedBuffers() {}

  /**
   * Returns an empty buffer whose fixed capacity is {@code bytes} rounded up to whole blocks. Its
   * memory is not cleared. The caller releases it.
   */
  public static ByteBuf allocate(int bytes) {
    int capacity = Math.toIntExact(Blocks.roundUp(bytes));
    ByteBuf buffer = POOL.directBuffer(capacity, capacity);
    // What is larger than a chunk comes rounded up to a size class, beyond its maximum capacity.
    return buffer.capacity() == capacity ? buffer : buffer.slice(0, capacity).clear();
  }

  /**
   * Returns about what each of many buffers of this size takes of the pool. Sizes are rounded up to
   * four steps between powers of two, and the rest of a chunk that holds no further one lies idle.
   */
  public static long footprint(long bytes) {
    if (bytes <= BLOCK_BYTES) {
      return bytes == 0 ? 0 : BLOCK_BYTES;
    }
    long step = Long.highestOneBit(bytes - 1) / 4;
    long rounded = (bytes + step - 1) / step * step;
    return rounded > Pool.CHUNK_BYTES ? rounded : Pool.CHUNK_BYTES / (Pool.CHUNK_BYTES / rounded);
  }

  /** The pool itself, for a messenger whose payloads go on to a device. */
  public static ByteBufAllocator allocator() {
    return POOL;
  }

  /** Appends zeros until the readable bytes are a whole number of blocks. */
  public static ByteBuf pad(ByteBuf buffer) {
    return buffer.writeZero(-buffer.readableBytes() & (BLOCK_BYTES - 1));
  }

  /**
   * Puts large buffers into huge pages. Direct I/O pins each page and gives the device a segment
   * for each, so with small pages a large write costs several times the CPU and is split up.
   */
  private static final class Pool extends PooledByteBufAllocator {
    /**
     * Each arena keeps a chunk. Half of Netty's default is at most one for each core and for each
     * 48 MiB of direct memory, so the smallest memory setting is not used up by idle chunks.
     */
    private static final int ARENAS = Math.max(1, Math.min(4, defaultNumDirectArena() / 2));

    private static final int PAGE_BYTES = 8192;

    /** Chunks of 16 MiB, of which at least 14 are whole huge pages. */
    private static final int CHUNK_ORDER = 11;

    static final long CHUNK_BYTES = (long) PAGE_BYTES << CHUNK_ORDER;

    private static final int CACHED_SMALL_BUFFERS = 256;
    private static final int CACHED_NORMAL_BUFFERS = 64;
    private static final int LARGE_BYTES = 1 << 20;

    Pool() {
      super(
          true,
          1,
          ARENAS,
          PAGE_BYTES,
          CHUNK_ORDER,
          CACHED_SMALL_BUFFERS,
          CACHED_NORMAL_BUFFERS,
          false,
          BLOCK_BYTES);
    }

    @Override
    protected ByteBuf newDirectBuffer(int initialCapacity, int maxCapacity) {
      ByteBuf buffer = super.newDirectBuffer(initialCapacity, maxCapacity);
      if (initialCapacity >= LARGE_BYTES) {
        // This view's capacity is the buffer's whole chunk.
        NativeMemory.preferHugePages(buffer.internalNioBuffer(0, initialCapacity));
      }
      return buffer;
    }
  }
}
