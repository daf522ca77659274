package io.lazuli.monitor.store;

import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.zip.CRC32C;

/** A small file that is replaced whole, durably, and ends in a CRC-32C of its contents. */
public final class SealedFile {
  private SealedFile() {}

  /** After a crash the file has its old contents or the new ones. Only its owner can read it. */
  public static void write(Path file, Consumer<Encoder> contents) throws IOException {
    byte[] body = Encoder.toBytes(contents);
    ByteBuffer sealed =
        ByteBuffer.wrap(Encoder.toBytes(out -> out.raw(body).u32(checksum(body, body.length))));
    Path temporary = file.resolveSibling("incomplete-" + file.getFileName() + ".tmp");
    Set<StandardOpenOption> options =
        Set.of(
            StandardOpenOption.CREATE,
            StandardOpenOption.TRUNCATE_EXISTING,
            StandardOpenOption.WRITE);
    try (FileChannel channel =
        FileChannel.open(
            temporary,
            options,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")))) {
      while (sealed.hasRemaining()) {
        channel.write(sealed);
      }
      channel.force(true);
    }
    Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    syncFolder(file.resolveSibling("."));
  }

  /**
   * Reads what {@link #write} wrote.
   *
   * @throws IOException naming the file, if it is damaged or of a newer format
   */
  public static <T> T read(Path file, Function<Decoder, T> contents) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    int length = bytes.length - Integer.BYTES;
    if (length < 0 || Unpooled.wrappedBuffer(bytes).getIntLE(length) != checksum(bytes, length)) {
      throw new IOException(file + " is damaged: its checksum does not match");
    }
    try {
      return contents.apply(new Decoder(Unpooled.wrappedBuffer(bytes, 0, length), file.toString()));
    } catch (DecodeException e) {
      throw new IOException("cannot read " + file + ": " + e.getMessage(), e);
    }
  }

  /** Makes the names in a folder durable. */
  public static void syncFolder(Path folder) throws IOException {
    try (FileChannel channel = FileChannel.open(folder, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
