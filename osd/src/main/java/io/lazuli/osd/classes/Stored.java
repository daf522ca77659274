package io.lazuli.osd.classes;

import static io.lazuli.protocol.encoding.Errno.EIO;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.function.Consumer;
import java.util.function.Function;

/** Encoding of the values that object classes keep in xattrs and omaps. */
public final class Stored {
  private Stored() {}

  public static Bytes encode(Consumer<Encoder> value) {
    return Bytes.wrap(Encoder.toBytes(value));
  }

  /** Decodes a stored value. Damage is {@code EIO}, to tell it from a caller's bad input. */
  public static <T> T decode(Bytes stored, Function<Decoder, T> value) {
    try {
      return value.apply(Decoder.of(stored.array(), "stored value"));
    } catch (DecodeException e) {
      throw new Refusal(EIO);
    }
  }
}
