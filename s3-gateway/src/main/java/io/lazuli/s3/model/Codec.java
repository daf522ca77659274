package io.lazuli.s3.model;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;

/** Turns values into versioned bytes and back. */
public final class Codec {
  private static final int VERSION = 1;

  private Codec() {}

  public static ByteString encode(Consumer<Encoder> value) {
    return ByteString.wrap(Encoder.toBytes(out -> out.versioned(VERSION, VERSION, value)));
  }

  public static <T> T decode(ByteString bytes, String what, Function<Decoder, T> value) {
    Decoder in = Decoder.of(bytes.array(), what);
    Decoder.Envelope envelope = in.begin(what, VERSION);
    T decoded = value.apply(in);
    in.end(envelope);
    return decoded;
  }

  public static void encodeTexts(Encoder out, Map<String, String> texts) {
    out.map(texts, Encoder::string, Encoder::string);
  }

  public static SortedMap<String, String> decodeTexts(Decoder in) {
    return new TreeMap<>(in.map(Decoder::string, Decoder::string));
  }
}
