package io.lazuli.protocol.frame;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32C;

/** CRC-32C as Ceph computes it: without the final inversion. One for each thread of use. */
final class Checksum {
  /** Turns the JDK's checksum of a preamble into the one with seed 0. */
  private static final int PREAMBLE_SEED_CORRECTION = 0xF7C9C769;

  private final CRC32C crc = new CRC32C();

  /** The buffer must be this thread's alone. */
  int ofSegment(ByteBuf buffer, int index, int length) {
    return ~jdkChecksum(buffer, index, length);
  }

  int ofPreamble(ByteBuf buffer, int index, int length) {
    return jdkChecksum(buffer, index, length) ^ PREAMBLE_SEED_CORRECTION;
  }

  /** The buffers may be read by other threads meanwhile, as a payload for two replicas is. */
  int ofSegment(List<ByteBuf> pieces) {
    crc.reset();
    for (ByteBuf piece : pieces) {
      if (piece.isReadable()) {
        for (ByteBuffer part : piece.nioBuffers()) {
          crc.update(part);
        }
      }
    }
    return ~(int) crc.getValue();
  }

  private int jdkChecksum(ByteBuf buffer, int index, int length) {
    crc.reset();
    if (length > 0) {
      crc.update(buffer.internalNioBuffer(index, length));
    }
    return (int) crc.getValue();
  }
}
