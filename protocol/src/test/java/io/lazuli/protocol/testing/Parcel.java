package io.lazuli.protocol.testing;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.List;

/** A message with a label in its front and any data. */
public record Parcel(long tid, String label, ByteBuf contents) implements Message {
  public static final MessageType<Parcel> TYPE =
      MessageType.of(
          0x7F00, "parcel", in -> new Parcel(in.tid(), in.front().string(), in.data().retain()));

  public static Parcel of(long tid, byte[] contents) {
    return new Parcel(tid, "parcel " + tid, Unpooled.wrappedBuffer(contents));
  }

  /** Releases the parcel. */
  public byte[] unpack() {
    byte[] bytes = ByteBufUtil.getBytes(contents);
    release();
    return bytes;
  }

  @Override
  public MessageType<Parcel> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.string(label);
  }

  @Override
  public List<ByteBuf> data() {
    return List.of(contents);
  }
}
