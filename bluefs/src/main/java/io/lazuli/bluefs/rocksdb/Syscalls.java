package io.lazuli.bluefs.rocksdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.bluefs.BlueFs;
import io.lazuli.bluefs.catalog.Lifetime;
import io.lazuli.bluefs.file.FileTree;
import io.lazuli.device.NoSpaceException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The file calls of RocksDB, as the C bridge forwards them. They arrive on any thread and return a
 * negative errno on failure. The names and signatures are repeated in {@code upcall.c}.
 */
final class Syscalls {
  private static final Logger LOG = LoggerFactory.getLogger(Syscalls.class);

  /** No host path starts so, and no host descriptor is so high: a call that was missed fails. */
  private static final String PREFIX = "/dev/null/bluefs/";

  private static final int FIRST_DESCRIPTOR = 0x7f000000;
  private static final int DESCRIPTOR_COUNT = 0x1000000;

  private static final int ENOENT = 2;
  private static final int EIO = 5;
  private static final int EEXIST = 17;
  private static final int ENOSPC = 28;
  private static final int ENOTEMPTY = 39;
  private static final int ENOTSUP = 95;

  /** The kernel's {@code RWH_WRITE_LIFE_LONG}, which RocksDB gives below its first level. */
  private static final long LONG_LIFE_HINT = 4;

  private static final AtomicInteger LAST_MOUNT = new AtomicInteger();
  private static final AtomicInteger LAST_DESCRIPTOR = new AtomicInteger();
  private static final Map<String, Mounted> MOUNTS = new ConcurrentHashMap<>();
  private static final Map<Integer, Descriptor> DESCRIPTORS = new ConcurrentHashMap<>();

  /** A file system that RocksDB can reach, and the last error that an errno had to stand for. */
  record Mounted(String name, BlueFs fs, AtomicReference<IOException> lastFailure) {
    String root() {
      return PREFIX + name;
    }
  }

  private record Descriptor(Mounted mount, OpenFile file) {}

  private interface PathCall {
    long run(Mounted mount, String path) throws IOException;
  }

  private interface FileCall {
    long run(OpenFile file) throws IOException;
  }

  private interface Call {
    long run() throws IOException;
  }

  private interface Change {
    void run() throws IOException;
  }

  private Syscalls() {}

  static Mounted attach(BlueFs fs) {
    Mounted mount =
        new Mounted(Integer.toString(LAST_MOUNT.incrementAndGet()), fs, new AtomicReference<>());
    MOUNTS.put(mount.name, mount);
    return mount;
  }

  /** Also closes whatever RocksDB has left open. */
  static void detach(Mounted mount) {
    MOUNTS.remove(mount.name);
    DESCRIPTORS.forEach(
        (fd, descriptor) -> {
          if (descriptor.mount.equals(mount)) {
            close(fd);
          }
        });
  }

  static long open(String hostPath, boolean create, boolean truncate) {
    return onPath(
        hostPath,
        (mount, path) -> {
          Descriptor descriptor =
              new Descriptor(mount, openFile(mount.fs.files(), path, create, truncate));
          int fd;
          do {
            fd =
                FIRST_DESCRIPTOR
                    + Math.floorMod(LAST_DESCRIPTOR.incrementAndGet(), DESCRIPTOR_COUNT);
          } while (DESCRIPTORS.putIfAbsent(fd, descriptor) != null);
          return fd;
        });
  }

  private static OpenFile openFile(FileTree tree, String path, boolean create, boolean truncate)
      throws IOException {
    if (tree.isDirectory(path)) {
      return OpenFile.directory(tree, path);
    }
    return create && (truncate || !tree.isFile(path))
        ? OpenFile.created(tree, path)
        : OpenFile.existing(tree, path);
  }

  static long close(int fd) {
    long result = onFile(fd, file -> done(file::close));
    DESCRIPTORS.remove(fd);
    return result;
  }

  static long write(int fd, ByteBuffer bytes) {
    return onFile(fd, file -> done(() -> file.writer().append(bytes)) + bytes.capacity());
  }

  /** Reads at the descriptor's own position if {@code position} is negative. */
  static long read(int fd, ByteBuffer into, long position) {
    return onFile(
        fd, file -> position < 0 ? file.readNext(into) : file.reader().read(position, into));
  }

  static long seek(int fd, long offset, boolean relative) {
    return onFile(
        fd,
        file ->
            done(() -> file.seek(relative ? file.position() + offset : offset)) + file.position());
  }

  static long sync(int fd) {
    return onFile(fd, file -> done(file::sync));
  }

  /** RocksDB truncates only to drop space that it believes to have preallocated. */
  static long truncate(int fd, long size) {
    return onFile(fd, file -> file.size() == size ? 0 : -ENOTSUP);
  }

  static long hintLifetime(int fd, long hint) {
    return onFile(
        fd,
        file ->
            done(
                () ->
                    file.writer().expect(hint >= LONG_LIFE_HINT ? Lifetime.LONG : Lifetime.SHORT)));
  }

  /** Returns twice the size, plus one for a directory. */
  static long statFile(int fd) {
    return onFile(fd, file -> file.isDirectory() ? 1 : 2 * file.size());
  }

  /** As {@link #statFile}. */
  static long statPath(String hostPath) {
    return onPath(
        hostPath,
        (mount, path) -> mount.fs.files().isDirectory(path) ? 1 : 2 * mount.fs.files().size(path));
  }

  static long freeBytes(String hostPath) {
    return onPath(hostPath, (mount, path) -> mount.fs.freeBytes());
  }

  /** Copies the next name of a directory and returns its length, which is 0 at the end. */
  static long nextEntry(int fd, ByteBuffer into) {
    return onFile(
        fd,
        file ->
            into.put(Objects.requireNonNullElse(file.nextEntry(), "").getBytes(UTF_8)).position());
  }

  static long makeDirectory(String hostPath) {
    return onPath(hostPath, (mount, path) -> done(() -> mount.fs.files().makeDirectory(path)));
  }

  static long removeDirectory(String hostPath) {
    return onPath(hostPath, (mount, path) -> done(() -> mount.fs.files().removeDirectory(path)));
  }

  static long unlink(String hostPath) {
    return onPath(hostPath, (mount, path) -> done(() -> mount.fs.files().delete(path)));
  }

  static long rename(String hostFrom, String hostTo) {
    return onPath(
        hostFrom,
        (mount, from) ->
            onPath(
                hostTo,
                (target, to) ->
                    !target.equals(mount) || mount.fs.files().isDirectory(from)
                        ? -ENOTSUP
                        : done(() -> mount.fs.files().rename(from, to))));
  }

  private static long done(Change change) throws IOException {
    change.run();
    return 0;
  }

  private static long onPath(String hostPath, PathCall call) {
    List<String> parts =
        Stream.of(hostPath.substring(PREFIX.length()).split("/", -1))
            .filter(part -> !part.isEmpty())
            .toList();
    Mounted mount = parts.isEmpty() ? null : MOUNTS.get(parts.get(0));
    return mount == null
        ? -ENOENT
        : translate(mount, () -> call.run(mount, String.join("/", parts.subList(1, parts.size()))));
  }

  private static long onFile(int fd, FileCall call) {
    Descriptor descriptor = DESCRIPTORS.get(fd);
    return descriptor == null ? -EIO : translate(descriptor.mount, () -> call.run(descriptor.file));
  }

  private static long translate(Mounted mount, Call call) {
    try {
      return call.run();
    } catch (NoSuchFileException e) {
      return -ENOENT;
    } catch (FileAlreadyExistsException e) {
      return -EEXIST;
    } catch (DirectoryNotEmptyException e) {
      return -ENOTEMPTY;
    } catch (UnsupportedOperationException e) {
      return -ENOTSUP;
    } catch (IOException e) {
      if (mount.lastFailure.getAndSet(e) == null) {
        LOG.error("a file call of RocksDB failed: {}", e.getMessage());
      }
      return e instanceof NoSpaceException ? -ENOSPC : -EIO;
    } catch (RuntimeException e) {
      LOG.error("a file call of RocksDB failed", e);
      mount.lastFailure.set(new IOException(e));
      return -EIO;
    }
  }
}
