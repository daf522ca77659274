package io.lazuli.protocol.message;

import io.lazuli.protocol.encoding.Decoder;
import io.netty.buffer.ByteBuf;
import java.util.function.Function;

/**
 * One kind of message, declared as a constant {@code TYPE} beside its class.
 *
 * <p>Codes below 0x4000 are Ceph's. Lazuli's own are 0x4000 to 0x40FF for maps and between OSDs and
 * monitors, 0x4100 to 0x41FF between PGs, and 0x4200 to 0x42FF for the rest between OSDs.
 *
 * @param version the version that is written, and the newest that is understood
 * @param oldestReader the oldest version whose reader can make sense of what is written
 * @param reader throws {@link DecodeException} on bad input, which closes the connection
 */
public record MessageType<M extends Message>(
    int code, String name, int version, int oldestReader, Function<Received, M> reader) {

  /** A type in its first version. */
  public static <M extends Message> MessageType<M> of(
      int code, String name, Function<Received, M> reader) {
    return new MessageType<>(code, name, 1, 1, reader);
  }

  /** Decodes a message; the two buffers stay the caller's. */
  public M decode(int sentVersion, long tid, ByteBuf front, ByteBuf data) {
    return reader.apply(new Received(sentVersion, tid, new Decoder(front, name), data));
  }

  @Override
  public String toString() {
    return name;
  }
}
