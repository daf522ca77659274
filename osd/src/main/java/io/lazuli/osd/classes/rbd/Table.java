package io.lazuli.osd.classes.rbd;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.Stored;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Arrays;
import java.util.Collection;
import java.util.HexFormat;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The omap entries whose keys are one prefix followed by a name. */
record Table<T>(String prefix, Function<Decoder, T> decoder, BiConsumer<Encoder, T> encoder) {
  static Table<ByteString> ofStrings(String prefix) {
    return new Table<>(prefix, Decoder::byteString, Encoder::byteString);
  }

  /** A table whose values are stored as they are, without a length. */
  static Table<ByteString> ofRawValues(String prefix) {
    return new Table<>(
        prefix,
        in -> ByteString.wrap(in.raw(in.remaining())),
        (out, value) -> out.raw(value.array()));
  }

  Key<T> at(ByteString name) {
    return new Key<>(keyOf(name), decoder, encoder);
  }

  /** The entry of a snapshot, named so that entries sort by id. */
  Key<T> at(long snapshotId) {
    return at(ByteString.of(HexFormat.of().toHexDigits(snapshotId)));
  }

  /** Up to {@code limit} entries, an unsigned count, whose names follow {@code after}. */
  SortedMap<ByteString, T> page(MethodContext object, ByteString after, long limit) {
    int count = limit < 0 || limit > Integer.MAX_VALUE ? Integer.MAX_VALUE : (int) limit;
    SortedMap<ByteString, T> page = new TreeMap<>();
    object
        .omapRange(Bytes.of(prefix), keyOf(after).successor(), count)
        .forEach(
            (key, value) ->
                page.put(
                    ByteString.wrap(Arrays.copyOfRange(key.array(), prefix.length(), key.length())),
                    Stored.decode(value, decoder)));
    return page;
  }

  Collection<T> values(MethodContext object) {
    return page(object, ByteString.EMPTY, Integer.MAX_VALUE).values();
  }

  private Bytes keyOf(ByteString name) {
    return Stored.encode(out -> out.raw(prefix.getBytes(US_ASCII)).raw(name.array()));
  }
}
