package io.lazuli.protocol.message;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;

/**
 * A message as it came off the wire. The front and the data are lent for the time of decoding: a
 * reader retains the parts that its message keeps, once nothing can fail any more.
 *
 * @param version the version that the sender wrote
 * @param data contiguous, and aligned to 4 KiB when it is at least that long
 */
public record Received(int version, long tid, Decoder front, ByteBuf data) {
  /** A copy of the data, for messages that hold no buffers. */
  public ByteString dataBytes() {
    return ByteString.wrap(ByteBufUtil.getBytes(data));
  }
}
