package io.lazuli.bluestore;

/**
 * A client's forecast for an object, with the fields and flags of Ceph's {@code set_alloc_hint}. It
 * steers the checksum block size and compression of later writes, never their result.
 *
 * @param expectedObjectBytes the size that the object will reach, or 0
 * @param expectedWriteBytes the usual size of a write, or 0
 * @param flags a sum of the constants here
 */
public record AllocationHint(long expectedObjectBytes, long expectedWriteBytes, int flags) {
  public static final int SEQUENTIAL_WRITE = 1;
  public static final int RANDOM_WRITE = 2;
  public static final int SEQUENTIAL_READ = 4;
  public static final int RANDOM_READ = 8;
  public static final int APPEND_ONLY = 16;
  public static final int IMMUTABLE = 32;
  public static final int SHORT_LIVED = 64;
  public static final int LONG_LIVED = 128;
  public static final int COMPRESSIBLE = 256;
  public static final int INCOMPRESSIBLE = 512;

  public static final AllocationHint NONE = new AllocationHint(0, 0, 0);

  /** Tells whether any of the given flags is set. */
  public boolean hasAny(int wanted) {
    return (flags & wanted) != 0;
  }
}
