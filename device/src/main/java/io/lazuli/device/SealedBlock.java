package io.lazuli.device;

import static io.lazuli.device.Blocks.BLOCK_BYTES;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A kind of one-block structure: an 8-byte magic, a 16-bit version, the body, and a CRC-32C of all
 * that in the last four bytes. Integers are big-endian.
 *
 * @param name what error messages call the structure
 */
public record SealedBlock(String name, long magic, int version) {
  public static final int HEADER_BYTES = Long.BYTES + Short.BYTES;
  private static final int CHECKSUM_OFFSET = BLOCK_BYTES - Integer.BYTES;
  public static final int BODY_BYTES = CHECKSUM_OFFSET - HEADER_BYTES;

  /** Takes the magic as eight ASCII letters. */
  public static SealedBlock of(String name, String magic, int version) {
    return new SealedBlock(name, ByteBuffer.wrap(magic.getBytes(US_ASCII)).getLong(), version);
  }

  /** Returns a heap buffer of one block, with the body that {@code writer} appends. */
  public ByteBuf seal(Consumer<ByteBuf> writer) {
    ByteBuf block = Unpooled.wrappedBuffer(new byte[BLOCK_BYTES]).clear();
    writer.accept(
        block.writeLong(magic).writeShort(version).slice(HEADER_BYTES, BODY_BYTES).clear());
    return block.writerIndex(CHECKSUM_OFFSET).writeInt(checksum(block, 0, CHECKSUM_OFFSET));
  }

  /**
   * Returns a view of the body of the block at {@code index}, or null if no intact block of this
   * kind is there.
   *
   * @throws IOException if it is intact, but of a version that this release does not know
   */
  public @Nullable ByteBuf open(ByteBuf blocks, int index) throws IOException {
    if (blocks.getLong(index) != magic
        || blocks.getInt(index + CHECKSUM_OFFSET) != checksum(blocks, index, CHECKSUM_OFFSET)) {
      return null;
    }
    int found = blocks.getUnsignedShort(index + Long.BYTES);
    if (found != version) {
      throw unknownFormat(name, found, version);
    }
    return blocks.slice(index + HEADER_BYTES, BODY_BYTES);
  }

  /** As {@link #open}, from a device. The body is a heap buffer that needs no release. */
  public @Nullable ByteBuf read(BlockDevice device, long offset) throws IOException {
    ByteBuf block = Unpooled.wrappedBuffer(new byte[BLOCK_BYTES]).clear();
    device.read(offset, block, BLOCK_BYTES);
    return open(block, 0);
  }

  /** Returns the error for an intact structure that this release cannot read. */
  public static IOException unknownFormat(String name, int found, int supported) {
    return new IOException(
        "the "
            + name
            + " has format "
            + found
            + " and this release reads format "
            + supported
            + "; use a newer release");
  }

  public static int checksum(ByteBuf buffer, int index, int length) {
    CRC32C crc = new CRC32C();
    crc.update(buffer.nioBuffer(index, length));
    return (int) crc.getValue();
  }
}
