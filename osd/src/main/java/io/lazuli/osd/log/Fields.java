package io.lazuli.osd.log;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.protocol.map.Epoch;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The encodings of the small values that a PG's records and messages share. */
public final class Fields {
  private Fields() {}

  public static void put(Encoder out, Epoch epoch) {
    out.varint(Integer.toUnsignedLong(epoch.value()));
  }

  public static Epoch epoch(Decoder in) {
    return new Epoch((int) in.varint());
  }

  public static void put(Encoder out, boolean flag) {
    out.u8(flag ? 1 : 0);
  }

  public static boolean flag(Decoder in) {
    return in.u8() != 0;
  }

  public static void put(Encoder out, Bytes bytes) {
    out.bytes(bytes.array());
  }

  public static Bytes bytes(Decoder in) {
    return Bytes.wrap(in.bytes());
  }

  /** Writes the name of a head, which is the same on every shard. */
  public static void put(Encoder out, ObjectId head) {
    out.varint(head.pool()).u32(head.hash());
    put(out, head.namespace());
    put(out, head.locator());
    put(out, head.name());
  }

  public static ObjectId head(Decoder in) {
    return ObjectId.of(in.varint(), in.u32(), bytes(in), bytes(in), bytes(in));
  }

  /** Writes a constant by its position, so new constants go to the end of their enum. */
  public static void put(Encoder out, Enum<?> constant) {
    out.u8(List.of(constant.getDeclaringClass().getEnumConstants()).indexOf(constant));
  }

  public static <E extends Enum<E>> E constant(Decoder in, Class<E> type) {
    E[] constants = type.getEnumConstants();
    return constants[in.bounded(constants.length - 1)];
  }

  public static <T> void put(Encoder out, Collection<T> items, BiConsumer<T, Encoder> item) {
    out.varint(items.size());
    for (T next : items) {
      item.accept(next, out);
    }
  }

  public static <T> List<T> list(Decoder in, Function<Decoder, T> item) {
    List<T> items = new ArrayList<>();
    for (int left = in.count(); left > 0; left--) {
      items.add(item.apply(in));
    }
    return List.copyOf(items);
  }

  public static <K, V> void put(
      Encoder out, Map<K, V> map, BiConsumer<Encoder, K> key, BiConsumer<V, Encoder> value) {
    out.varint(map.size());
    map.forEach(
        (k, v) -> {
          key.accept(out, k);
          value.accept(v, out);
        });
  }

  public static <K extends Comparable<K>, V> NavigableMap<K, V> map(
      Decoder in, Function<Decoder, K> key, Function<Decoder, V> value) {
    NavigableMap<K, V> map = new TreeMap<>();
    for (int left = in.count(); left > 0; left--) {
      map.put(key.apply(in), value.apply(in));
    }
    return map;
  }
}
