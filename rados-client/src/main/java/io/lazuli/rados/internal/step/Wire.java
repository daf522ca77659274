package io.lazuli.rados.internal.step;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.rados.data.Bytes;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.function.Consumer;

/** Converts between the API's values and the protocol's. */
public final class Wire {
  private Wire() {}

  public static ByteString name(String text) {
    return text.isEmpty() ? ByteString.EMPTY : byteString(Bytes.of(text));
  }

  public static ByteString byteString(Bytes bytes) {
    return ByteString.wrap(bytes.toArray());
  }

  public static Bytes bytes(ByteString bytes) {
    return Bytes.wrap(bytes.array());
  }

  public static Bytes readBytes(Decoder in) {
    return Bytes.wrap(in.bytes());
  }

  public static String readName(Decoder in) {
    return readBytes(in).toUtf8();
  }

  public static Encoder writeBytes(Encoder out, Bytes bytes) {
    return out.buffer(bytes.asBuffer());
  }

  /** The form that the blocklist commands take. */
  public static String address(EntityAddress address) {
    return address.socketText() + "/" + Integer.toUnsignedString(address.nonce());
  }

  public static ByteBuf encode(Consumer<Encoder> body) {
    ByteBuf buffer = Unpooled.buffer(64);
    body.accept(new Encoder(buffer));
    return buffer;
  }
}
