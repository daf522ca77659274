package io.lazuli.tools.client;

import io.lazuli.rados.data.Bytes;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Opens the files that commands are given, where {@code -} is standard input or output. */
public final class Streams {
  private static final int MAX_VALUE_BYTES = 64 << 20;

  private Streams() {}

  public static FileChannel openInput(String file) throws IOException {
    if (file.equals("-")) {
      return new FileInputStream(FileDescriptor.in).getChannel();
    }
    if (Files.isDirectory(Path.of(file))) {
      throw new FileSystemException(file, null, "Is a directory");
    }
    return FileChannel.open(Path.of(file));
  }

  public static FileChannel openOutput(String file) throws IOException {
    if (file.equals("-")) {
      return new FileOutputStream(FileDescriptor.out).getChannel();
    }
    return FileChannel.open(
        Path.of(file),
        StandardOpenOption.WRITE,
        StandardOpenOption.CREATE,
        StandardOpenOption.TRUNCATE_EXISTING);
  }

  /** Reads a file that holds one value. */
  public static Bytes readValue(String file) throws IOException {
    try (FileChannel channel = openInput(file)) {
      InputStream stream = Channels.newInputStream(channel);
      byte[] value = stream.readNBytes(MAX_VALUE_BYTES + 1);
      if (value.length > MAX_VALUE_BYTES) {
        throw new FileSystemException(file, null, "a value may have 64 MiB at most");
      }
      return Bytes.wrap(value);
    }
  }

  public static void writeValue(String file, Bytes value) throws IOException {
    try (FileChannel channel = openOutput(file)) {
      value.writeTo(Channels.newOutputStream(channel));
    }
  }
}
