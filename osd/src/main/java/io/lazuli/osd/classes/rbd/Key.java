package io.lazuli.osd.classes.rbd;

import static io.lazuli.protocol.encoding.Errno.ENOENT;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.classes.Stored;
import io.lazuli.osd.object.Refusal;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** A typed omap entry. */
record Key<T>(Bytes name, Function<Decoder, T> decoder, BiConsumer<Encoder, T> encoder) {
  static Key<Long> number(String name) {
    return new Key<>(Bytes.of(name), Decoder::u64, Encoder::u64);
  }

  static Key<Instant> time(String name) {
    return new Key<>(Bytes.of(name), Decoder::time, Encoder::time);
  }

  Optional<T> find(MethodContext object) {
    return Optional.ofNullable(object.omapGet(name)).map(stored -> Stored.decode(stored, decoder));
  }

  /** The value, or {@code ENOENT}. */
  T get(MethodContext object) {
    return find(object).orElseThrow(() -> new Refusal(ENOENT));
  }

  boolean isSet(MethodContext object) {
    return object.omapGet(name) != null;
  }

  void set(MethodContext object, T value) {
    object.omapSet(name, Stored.encode(out -> encoder.accept(out, value)));
  }

  void remove(MethodContext object) {
    object.omapRemove(name);
  }
}
