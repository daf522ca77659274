package io.lazuli.osd.copy;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import io.lazuli.protocol.map.Epoch;
import java.util.List;

/** A run of epochs in which the PG may have acknowledged writes, and who must then have them. */
public record PastInterval(Epoch first, Epoch last, List<Member> acting) {
  static PastInterval decode(Decoder in) {
    return new PastInterval(Fields.epoch(in), Fields.epoch(in), Fields.list(in, Member::decode));
  }

  void encode(Encoder out) {
    Fields.put(out, first);
    Fields.put(out, last);
    Fields.put(out, acting, Member::encode);
  }
}
