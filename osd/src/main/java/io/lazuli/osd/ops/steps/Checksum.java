package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.EINVAL;

import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.op.OpFlags;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32C;

/** The algorithms of the checksum step. The client chooses the seed. */
enum Checksum {
  XXHASH32(Integer.BYTES),
  XXHASH64(Long.BYTES),
  CRC(Integer.BYTES);

  private static final int CASTAGNOLI_REVERSED = 0x82F63B78;

  private final int bytes;

  Checksum(int bytes) {
    this.bytes = bytes;
  }

  static Checksum ofType(int type) {
    return switch (type) {
      case OpFlags.Checksum.XXHASH32 -> XXHASH32;
      case OpFlags.Checksum.XXHASH64 -> XXHASH64;
      case OpFlags.Checksum.CRC32C -> CRC;
      default -> throw new Refusal(EINVAL);
    };
  }

  int bytes() {
    return bytes;
  }

  long readSeed(Decoder in) {
    return bytes == Long.BYTES ? in.u64() : in.u32();
  }

  /** Appends the checksum of each chunk. */
  void encodeAll(Encoder out, long seed, ByteBuf data, int chunkBytes) {
    for (ByteBuf rest = data.slice(); rest.isReadable(); ) {
      ByteBuf chunk = rest.readSlice(chunkBytes);
      switch (this) {
        case XXHASH32 -> out.u32(XxHash.hash32(chunk, (int) seed));
        case XXHASH64 -> out.u64(XxHash.hash64(chunk, seed));
        case CRC -> out.u32(crc32c(chunk, (int) seed));
      }
    }
  }

  /**
   * CRC-32C without the final inversion. The JDK's always starts from all ones; since the start
   * value is simply XORed into the first four bytes, changing those gives any other.
   */
  private static int crc32c(ByteBuf data, int seed) {
    if (data.readableBytes() >= Integer.BYTES) {
      CRC32C crc = new CRC32C();
      crc.update(
          ByteBuffer.allocate(Integer.BYTES)
              .order(ByteOrder.LITTLE_ENDIAN)
              .putInt(0, data.readIntLE() ^ ~seed));
      crc.update(data.nioBuffer());
      return ~(int) crc.getValue();
    }
    int crc = seed;
    while (data.isReadable()) {
      crc ^= data.readUnsignedByte();
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        crc = (crc >>> 1) ^ (-(crc & 1) & CASTAGNOLI_REVERSED);
      }
    }
    return crc;
  }
}
