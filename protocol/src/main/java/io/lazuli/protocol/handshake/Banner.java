package io.lazuli.protocol.handshake;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** The first bytes on a connection, which name the revisions of msgr2 that a side speaks. */
public final class Banner {
  private static final byte[] PREFIX = "ceph v2\n".getBytes(US_ASCII);
  private static final int FIXED_BYTES = PREFIX.length + Short.BYTES;
  private static final int FEATURE_BYTES = 2 * Long.BYTES;
  private static final int MAX_PAYLOAD_BYTES = 256;
  private static final long REVISION_1 = 1;

  /** Ceph allots these bits from the bottom, and ignores those that it does not know. */
  private static final long LAZULI = 1L << 62;

  private final ByteBuf received =
      Unpooled.wrappedBuffer(new byte[FIXED_BYTES + MAX_PAYLOAD_BYTES]).clear();

  /** Our own banner. */
  public static byte[] ours() {
    return Encoder.toBytes(
        out -> out.raw(PREFIX).u16(FEATURE_BYTES).u64(REVISION_1 | LAZULI).u64(REVISION_1));
  }

  /** Takes what it can of the peer's banner, and says whether it is complete. */
  public boolean read(ByteBuf in) {
    while (received.writerIndex() < expectedBytes()) {
      if (!in.isReadable()) {
        return false;
      }
      int index = received.writerIndex();
      received.writeByte(in.readByte());
      if (index < PREFIX.length && received.getByte(index) != PREFIX[index]) {
        throw new DecodeException("the peer does not speak msgr2");
      }
    }
    long required = received.getLongLE(FIXED_BYTES + Long.BYTES);
    if ((supported() & REVISION_1) == 0 || (required & ~(REVISION_1 | LAZULI)) != 0) {
      throw new DecodeException("the peer does not speak revision 1 of msgr2");
    }
    return true;
  }

  /** Whether the complete banner is that of a Lazuli process. */
  public boolean isLazuli() {
    return (supported() & LAZULI) != 0;
  }

  private long supported() {
    return received.getLongLE(FIXED_BYTES);
  }

  private int expectedBytes() {
    if (received.writerIndex() < FIXED_BYTES) {
      return FIXED_BYTES;
    }
    int payloadBytes = received.getUnsignedShortLE(PREFIX.length);
    if (payloadBytes < FEATURE_BYTES || payloadBytes > MAX_PAYLOAD_BYTES) {
      throw new DecodeException("the peer's banner has " + payloadBytes + " bytes");
    }
    return FIXED_BYTES + payloadBytes;
  }
}
