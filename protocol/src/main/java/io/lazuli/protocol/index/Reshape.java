package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Compare-and-set of a shard's shape. A new seal is refused while the shard has versions.
 *
 * @param expected null to create the shard
 * @param handedOver what leaves the shard's totals
 * @param splitRows for a new shard
 */
public record Reshape(@Nullable Shape expected, Shape next, Totals handedOver, int splitRows) {
  public void encode(Encoder out) {
    out.optional(Optional.ofNullable(expected), (target, shape) -> shape.encode(target));
    next.encode(out);
    handedOver.encode(out);
    out.u32(splitRows);
  }

  public static Reshape decode(Decoder in) {
    return new Reshape(
        in.optional(Shape::decode).orElse(null), Shape.decode(in), Totals.decode(in), in.u32());
  }
}
