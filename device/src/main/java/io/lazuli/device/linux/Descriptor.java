package io.lazuli.device.linux;

import static io.lazuli.device.Blocks.BLOCK_BYTES;

import io.lazuli.device.Blocks;
import io.lazuli.device.DeviceInfo;
import io.lazuli.device.Futures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open, locked block device or regular file. */
final class Descriptor {
  private static final Logger LOG = LoggerFactory.getLogger(Descriptor.class);
  private static final int TYPE_MASK = 0xf000;
  private static final int TYPE_BLOCK_DEVICE = 0x6000;

  /** A killed owner takes a moment to let go, and udev locks a device briefly to probe it. */
  private static final int CLAIM_ATTEMPTS = 20;

  private static final long CLAIM_PAUSE_MILLIS = 50;

  final int fd;
  final Path path;
  final boolean isBlockDevice;

  private Descriptor(int fd, Path path, boolean isBlockDevice) {
    this.fd = fd;
    this.path = path;
    this.isBlockDevice = isBlockDevice;
  }

  /** Opens for reading and writing, excluding other daemons and mounted file systems. */
  static Descriptor claim(Path path) throws IOException {
    boolean isBlockDevice = isBlockDevice(path);
    for (int attempt = 0; attempt < CLAIM_ATTEMPTS; attempt++) {
      int fd = open(path, Libc.O_RDWR | (isBlockDevice ? Libc.O_EXCL : 0));
      if (fd >= 0) {
        if (Libc.flock(fd, Libc.LOCK_EXCLUSIVE_NOW) == 0) {
          return new Descriptor(fd, path, isBlockDevice);
        }
        int errno = Libc.errno();
        Libc.close(fd);
        if (errno != Libc.EAGAIN) {
          throw failure(path, "cannot lock", errno);
        }
      } else if (Libc.errno() != Libc.EBUSY) {
        throw failure(path, "cannot open", Libc.errno());
      }
      try {
        Thread.sleep(CLAIM_PAUSE_MILLIS);
      } catch (InterruptedException e) {
        throw Futures.interrupted();
      }
    }
    throw new IOException(
        path + " is in use by another process or is mounted; stop its user first");
  }

  static Descriptor peek(Path path) throws IOException {
    boolean isBlockDevice = isBlockDevice(path);
    int fd = open(path, Libc.O_RDONLY);
    if (fd < 0) {
      throw failure(path, "cannot open", Libc.errno());
    }
    return new Descriptor(fd, path, isBlockDevice);
  }

  private static int open(Path path, int flags) {
    int fd = Libc.open(path.toString(), flags | Libc.O_CLOEXEC | Libc.O_DIRECT);
    if (fd < 0 && Libc.errno() == Libc.EINVAL) {
      LOG.warn("{}: its file system has no direct I/O; going through the page cache", path);
      return Libc.open(path.toString(), flags | Libc.O_CLOEXEC);
    }
    return fd;
  }

  private static boolean isBlockDevice(Path path) throws IOException {
    if (Files.isRegularFile(path)) {
      return false;
    }
    if (Files.notExists(path)) {
      throw new NoSuchFileException(path.toString(), null, "no such device or file");
    }
    if (((int) Files.getAttribute(path, "unix:mode") & TYPE_MASK) != TYPE_BLOCK_DEVICE) {
      throw new IOException(path + " is neither a block device nor a regular file");
    }
    return true;
  }

  DeviceInfo describe() throws IOException {
    long size = Libc.lseek(fd, 0, Libc.SEEK_END);
    if (size < 0) {
      throw failure("cannot find its size", Libc.errno());
    }
    long usable = Blocks.roundDown(size);
    if (!isBlockDevice) {
      // A sparse file stays sparse. A filled one stays filled, since refilling a hole is slow.
      long firstHole = Libc.lseek(fd, 0, Libc.SEEK_HOLE);
      return new DeviceInfo(path.toString(), usable, false, firstHole >= 0 && firstHole < size);
    }
    QueueLimits queue = QueueLimits.of(path);
    if (queue.number("logical_block_size") > BLOCK_BYTES) {
      throw new IOException(path + " has blocks larger than " + BLOCK_BYTES + " bytes");
    }
    return new DeviceInfo(
        path.toString(),
        usable,
        queue.number("rotational") == 1,
        queue.number("discard_max_bytes") > 0);
  }

  IOException failure(String action, int errno) {
    return failure(path, action, errno);
  }

  private static IOException failure(Path path, String action, int errno) {
    return new IOException(path + ": " + action + ": " + Libc.strerror(errno));
  }
}
