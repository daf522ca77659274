package io.lazuli.protocol.testing;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** Messages as they are after a trip through a connection. */
public final class Wire {
  private Wire() {}

  /** Encodes and decodes a message, which stays the caller's; so does the copy. */
  public static Message roundTrip(Message message) {
    ByteBuf data = Unpooled.wrappedBuffer(data(message));
    try {
      return message
          .type()
          .decode(
              message.type().version(),
              message.tid(),
              Unpooled.wrappedBuffer(Encoder.toBytes(message::encodeFront)),
              data);
    } finally {
      data.release();
    }
  }

  public static byte[] data(Message message) {
    return Encoder.toBytes(out -> message.data().forEach(out::raw));
  }
}
