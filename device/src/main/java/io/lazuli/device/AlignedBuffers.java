package io.lazuli.device;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;

/** Pooled direct buffers that start on a block boundary, so direct I/O needs no copy of them. */
public final class AlignedBuffers {
  private static final int ARENAS = Math.min(4, Runtime.getRuntime().availableProcessors());
  private static final int PAGE_BYTES = 8192;

  /** Chunks of 8 MiB: a 4 MiB object with some padding still comes from the pool. */
  private static final int CHUNK_ORDER = 10;

  private static final int CACHED_SMALL_BUFFERS = 64;
  private static final int CACHED_NORMAL_BUFFERS = 16;

  private static final PooledByteBufAllocator POOL =
      new PooledByteBufAllocator(
          true,
          0,
          ARENAS,
          PAGE_BYTES,
          CHUNK_ORDER,
          CACHED_SMALL_BUFFERS,
          CACHED_NORMAL_BUFFERS,
          false,
          BLOCK_BYTES);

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

  /** Appends zeros until the readable bytes are a whole number of blocks. */
  public static ByteBuf pad(ByteBuf buffer) {
    return buffer.writeZero(-buffer.readableBytes() & (BLOCK_BYTES - 1));
  }

  /** The direct memory that the pool holds, handed out or not. */
  public static long heldBytes() {
    return POOL.metric().usedDirectMemory();
  }
}
