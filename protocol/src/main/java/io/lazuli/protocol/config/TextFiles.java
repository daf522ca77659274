package io.lazuli.protocol.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;

/** Reads the small text files that people edit, and writes those that hold secrets. */
public final class TextFiles {
  private static final int MAX_BYTES = 4 << 20;

  private TextFiles() {}

  /**
   * Reads UTF-8, or the UTF-16 or UTF-32 that a byte-order mark announces. Invalid bytes become
   * U+FFFD.
   *
   * @throws ConfigException naming the file and the cause
   */
  public static String read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new ConfigException(file + ": larger than " + Quantities.formatBytes(MAX_BYTES));
      }
      return decode(bytes);
    } catch (NoSuchFileException e) {
      throw new ConfigException(file + ": no such file", e);
    } catch (AccessDeniedException e) {
      throw new ConfigException(file + ": permission denied", e);
    } catch (IOException e) {
      throw new ConfigException(file + ": " + e.getMessage(), e);
    }
  }

  /** Decodes bytes as {@link #read} does. */
  public static String decode(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    Charset charset = UTF_8;
    if (start.equals("fffe0000") || start.equals("0000feff")) {
      charset = Charset.forName("UTF-32");
    } else if (start.startsWith("fffe") || start.startsWith("feff")) {
      charset = StandardCharsets.UTF_16;
    }
    // Files joined with cat have marks in the middle too.
    return new String(bytes, charset).replace("\uFEFF", "");
  }

  /** Replaces a file, atomically and durably, by one that only its owner was ever able to read. */
  public static void writeSecret(Path file, String text) throws IOException {
    Path folder = requireNonNull(file.toAbsolutePath().getParent());
    Path draft =
        Files.createTempFile(
            folder,
            ".secret",
            null,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    try {
      Files.writeString(draft, text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      try (FileChannel directory = FileChannel.open(folder)) {
        directory.force(true);
      }
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
