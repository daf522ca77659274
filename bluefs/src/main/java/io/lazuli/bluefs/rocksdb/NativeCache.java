package io.lazuli.bluefs.rocksdb;

import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URL;
import java.net.URLConnection;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.zip.CRC32C;

/**
 * Unpacks native libraries from the class path once, into a folder named for their contents. A
 * temporary file for each process would be left behind by every kill.
 */
final class NativeCache {
  private NativeCache() {}

  /** Returns the unpacked resource, under the given file name. */
  static Path unpack(Class<?> owner, String resource, String fileName) throws IOException {
    URL url = owner.getResource("/" + resource);
    if (url == null) {
      throw new IOException("this build has no " + resource + " for this machine");
    }
    String folder = resource + "-" + fingerprint(url.openConnection());
    try {
      return unpackInto(userCache().resolve(folder), fileName, url);
    } catch (IOException noHome) {
      return unpackInto(privateTemporaryFolder().resolve(folder), fileName, url);
    }
  }

  private static String fingerprint(URLConnection connection) throws IOException {
    if (connection instanceof JarURLConnection jar) {
      return Long.toHexString(jar.getJarEntry().getCrc()) + "-" + jar.getJarEntry().getSize();
    }
    try (InputStream in = connection.getInputStream()) {
      byte[] bytes = in.readAllBytes();
      CRC32C crc = new CRC32C();
      crc.update(bytes);
      return Long.toHexString(crc.getValue()) + "-" + bytes.length;
    }
  }

  private static Path userCache() throws IOException {
    String configured = System.getenv().getOrDefault("XDG_CACHE_HOME", "");
    Path cache =
        configured.startsWith("/")
            ? Path.of(configured)
            : Path.of(System.getProperty("user.home"), ".cache");
    if (!cache.isAbsolute()) {
      throw new IOException("this user has no home folder");
    }
    return cache.resolve("lazuli");
  }

  /** Code is loaded from it, so it must not be a folder that someone else has prepared. */
  private static Path privateTemporaryFolder() throws IOException {
    Object uid = Files.getAttribute(Path.of("/proc/self"), "unix:uid");
    Path folder = Path.of(System.getProperty("java.io.tmpdir"), "lazuli-" + uid).toAbsolutePath();
    Files.createDirectories(
        folder, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    if (!uid.equals(Files.getAttribute(folder, "unix:uid", LinkOption.NOFOLLOW_LINKS))) {
      throw new IOException(
          folder + " belongs to another user; set XDG_CACHE_HOME to a writable folder");
    }
    return folder;
  }

  private static Path unpackInto(Path folder, String fileName, URL url) throws IOException {
    Path library = folder.resolve(fileName);
    if (Files.exists(library)) {
      return library;
    }
    Files.createDirectories(folder);
    try (FileChannel lock =
        FileChannel.open(
            folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      lock.lock();
      if (!Files.exists(library)) {
        Path part = folder.resolve("part");
        try (InputStream in = url.openStream()) {
          Files.copy(in, part, StandardCopyOption.REPLACE_EXISTING);
        }
        try (FileChannel written = FileChannel.open(part, StandardOpenOption.WRITE)) {
          written.force(true);
        }
        Files.move(part, library, StandardCopyOption.ATOMIC_MOVE);
      }
    }
    return library;
  }
}
