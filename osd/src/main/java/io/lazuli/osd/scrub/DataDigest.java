package io.lazuli.osd.scrub;

import io.lazuli.bluestore.Bytes;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Condenses an object's data, given in order, into a few bytes that members can compare. */
interface DataDigest {
  void update(ByteBuf data);

  Bytes finish();

  /** CRC-32C, for copies that should be identical. */
  final class Checksum implements DataDigest {
    private final CRC32C crc = new CRC32C();

    @Override
    public void update(ByteBuf data) {
      for (ByteBuffer part : data.nioBuffers()) {
        crc.update(part);
      }
    }

    @Override
    public Bytes finish() {
      return Bytes.wrap(ByteBuffer.allocate(Integer.BYTES).putInt((int) crc.getValue()).array());
    }
  }

  /**
   * The XOR of all the data's pieces of {@value #WORDS} words. Zeros at the end change nothing. The
   * length is a prime, so blocks that have changed places seldom fold alike.
   */
  final class Fold implements DataDigest {
    private static final int WORDS = 127;

    private final long[] words = new long[WORDS];
    private long length;

    /** Only the last part may have a length that is not a whole number of words. */
    @Override
    public void update(ByteBuf data) {
      int word = (int) (length / Long.BYTES % WORDS);
      int index = data.readerIndex();
      for (; index + Long.BYTES <= data.writerIndex(); index += Long.BYTES) {
        words[word] ^= data.getLongLE(index);
        word = word == WORDS - 1 ? 0 : word + 1;
      }
      for (int shift = 0; index < data.writerIndex(); index++, shift += Byte.SIZE) {
        words[word] ^= (long) data.getUnsignedByte(index) << shift;
      }
      length += data.readableBytes();
    }

    @Override
    public Bytes finish() {
      ByteBuffer bytes = ByteBuffer.allocate(WORDS * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asLongBuffer().put(words);
      return Bytes.wrap(Arrays.copyOf(bytes.array(), (int) Math.min(length, bytes.capacity())));
    }
  }
}
