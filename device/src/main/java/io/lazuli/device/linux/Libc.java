package io.lazuli.device.linux;

import com.sun.jna.Native;
import com.sun.jna.Platform;

/** The C library's calls, mapped directly. They return -1 and set {@link #errno}. */
final class Libc {
  static final int EINTR = 4;
  static final int EAGAIN = 11;
  static final int EBUSY = 16;
  static final int EINVAL = 22;

  static final int O_RDONLY = 0;
  static final int O_RDWR = 2;
  static final int O_EXCL = 0x80;
  static final int O_CLOEXEC = 0x80000;
  static final int O_DIRECT = Platform.isARM() ? 0x10000 : 0x4000;
  static final int LOCK_EXCLUSIVE_NOW = 2 | 4;
  static final int SEEK_END = 2;
  static final int SEEK_HOLE = 4;
  static final int PUNCH_HOLE_KEEP_SIZE = 2 | 1;
  static final long BLKDISCARD = 0x1277;

  static {
    Native.register(Libc.class, Platform.C_LIBRARY_NAME);
  }

  private Libc() {}

  static int errno() {
    return Native.getLastError();
  }

  static native int open(String path, int flags);

  static native int close(int fd);

  static native int flock(int fd, int operation);

  static native long lseek(int fd, long offset, int whence);

  static native long pread(int fd, long address, long length, long offset);

  static native long pwrite(int fd, long address, long length, long offset);

  static native long preadv(int fd, long vectors, int count, long offset);

  static native long pwritev(int fd, long vectors, int count, long offset);

  static native int fdatasync(int fd);

  static native int fallocate(int fd, int mode, long offset, long length);

  static native int ioctl(int fd, long request, long[] argument);

  static native long syscall(long number, long a, long b, long c, long d, long e);

  static native String strerror(int errno);
}
