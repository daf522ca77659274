package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/**
 * All that a shard keeps beside its rows.
 *
 * @param splitRows from how many rows on it asks to be split
 */
public record ShardState(Shape shape, Totals totals, int splitRows) {
  public boolean isCrowded() {
    return totals.rows() >= splitRows && shape.split() == null;
  }

  public void encode(Encoder out) {
    int mark = out.begin(1, 1);
    shape.encode(out);
    totals.encode(out);
    out.u32(splitRows).end(mark);
  }

  public static ShardState decode(Decoder in) {
    Decoder.Envelope envelope = in.begin("index shard", 1);
    ShardState state = new ShardState(Shape.decode(in), Totals.decode(in), in.u32());
    in.end(envelope);
    return state;
  }
}
