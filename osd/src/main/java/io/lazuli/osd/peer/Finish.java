package io.lazuli.osd.peer;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import java.util.List;

/**
 * Puts a recovered object into place, in one transaction with its last piece. Whatever else the
 * copy has of the object is removed, so with two empty lists the object is gone.
 *
 * @param staged the clones and head, by snapshot, that were built as temporary objects
 * @param kept those that stay as they are
 */
public record Finish(List<Long> staged, List<Long> kept) {
  public static final Finish REMOVAL = new Finish(List.of(), List.of());

  static Finish decode(Decoder in) {
    return new Finish(Fields.list(in, Decoder::signed), Fields.list(in, Decoder::signed));
  }

  void encode(Encoder out) {
    Fields.put(out, staged, (snapshot, to) -> to.signed(snapshot));
    Fields.put(out, kept, (snapshot, to) -> to.signed(snapshot));
  }
}
