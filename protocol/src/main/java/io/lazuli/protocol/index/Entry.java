package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.List;

/** A row with its key. */
public record Entry(RowKey key, Row row) {
  public static void encodeAll(Encoder out, List<Entry> entries) {
    out.list(
        entries,
        (target, entry) -> {
          entry.key.encode(target);
          entry.row.encode(target);
        });
  }

  public static List<Entry> decodeAll(Decoder in) {
    return in.list(source -> new Entry(RowKey.decode(source), Row.decode(source)));
  }
}
