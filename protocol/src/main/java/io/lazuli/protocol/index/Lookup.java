package io.lazuli.protocol.index;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.List;

/**
 * Reads rows of one name at one instant.
 *
 * @param withContent whether the content that the rows link to comes too
 */
public record Lookup(List<RowKey> keys, boolean withContent) {
  public void encode(Encoder out) {
    out.list(keys, (target, key) -> key.encode(target)).bool(withContent);
  }

  public static Lookup decode(Decoder in) {
    return new Lookup(in.list(RowKey::decode), in.bool());
  }
}
