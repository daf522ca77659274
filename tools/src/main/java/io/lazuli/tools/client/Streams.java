package io.lazuli.tools.client;

import io.lazuli.rados.data.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.BufferedInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.FilterInputStream;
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

  /** So many bytes, or fewer at the file's end, which the caller releases. */
  public static ByteBuf readBlock(FileChannel file, int length) throws IOException {
    ByteBuf block = Unpooled.directBuffer(length, length);
    try {
      int count = 0;
      while (count >= 0 && block.isWritable()) {
        count = block.writeBytes(file, block.writableBytes());
      }
    } catch (IOException e) {
      block.release();
      throw e;
    }
    if (!block.isReadable()) {
      block.release();
      return Unpooled.EMPTY_BUFFER;
    }
    return block;
  }

  public static void writeAndRelease(ByteBuf block, FileChannel file) throws IOException {
    try {
      while (block.isReadable()) {
        block.readBytes(file, block.readableBytes());
      }
    } finally {
      block.release();
    }
  }

  /** The file as a stream. The JDK's own adapter asks for its position, which a pipe lacks. */
  public static InputStream buffered(FileChannel file) {
    InputStream plain =
        new FilterInputStream(Channels.newInputStream(file)) {
          @Override
          public int available() {
            return 0;
          }
        };
    return new BufferedInputStream(plain, 1 << 16);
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
