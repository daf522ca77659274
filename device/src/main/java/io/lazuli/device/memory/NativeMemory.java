package io.lazuli.device.memory;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.nio.ByteBuffer;

/**
 * Memory from the C library. Unlike the heap's it can pass to RocksDB or back to the system once it
 * is freed, and unlike direct buffers it has no limit that is fixed when the JVM starts.
 */
public final class NativeMemory {
  private static final long HUGE_PAGE_BYTES = 2 << 20;
  private static final int MADV_HUGEPAGE = 14;

  static {
    Native.register(NativeMemory.class, Platform.C_LIBRARY_NAME);
  }

  private NativeMemory() {}

  /** Returns zeroed memory in the machine's byte order. The caller must {@link #free} it. */
  public static ByteBuffer allocate(int bytes) {
    long address = calloc(1, bytes);
    if (address == 0) {
      throw new OutOfMemoryError("the system refuses " + bytes + " more bytes");
    }
    return new Pointer(address).getByteBuffer(0, bytes);
  }

  /** Frees what {@link #allocate} returned. Touching it afterwards may end the process. */
  public static void free(ByteBuffer memory) {
    Native.free(addressOf(memory));
  }

  /** Gives the pages of freed memory, RocksDB's too, back to the system. Takes milliseconds. */
  public static void trim() {
    malloc_trim(0);
  }

  /** Asks for huge pages behind a direct buffer's whole capacity. A kernel may decline. */
  public static void preferHugePages(ByteBuffer memory) {
    long start = addressOf(memory);
    long first = (start + HUGE_PAGE_BYTES - 1) & -HUGE_PAGE_BYTES;
    long end = (start + memory.capacity()) & -HUGE_PAGE_BYTES;
    if (first < end) {
      madvise(first, end - first, MADV_HUGEPAGE);
    }
  }

  /** Returns the address of a direct buffer's index 0. */
  public static long addressOf(ByteBuffer direct) {
    return Pointer.nativeValue(Native.getDirectBufferPointer(direct));
  }

  private static native long calloc(long count, long bytes);

  private static native int malloc_trim(long keptBytes);

  private static native int madvise(long address, long length, int advice);
}
