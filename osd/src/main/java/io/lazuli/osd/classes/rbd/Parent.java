package io.lazuli.osd.classes.rbd;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import java.util.Optional;

/**
 * The snapshot from which an image was cloned.
 *
 * @param overlap how much of it the head reads; empty once flattened, while snapshots still do
 */
record Parent(Source source, Optional<Long> overlap) {
  /** Names a snapshot of an image. */
  record Source(long pool, ByteString namespace, ByteString imageId, long snapshotId) {
    static final Source NONE = new Source(-1, ByteString.EMPTY, ByteString.EMPTY, HEAD);

    static Source decodeFields(Decoder in) {
      return new Source(in.u64(), in.byteString(), in.byteString(), in.u64());
    }

    void encodeFields(Encoder out) {
      out.u64(pool).byteString(namespace).byteString(imageId).u64(snapshotId);
    }

    boolean isComplete() {
      return pool >= 0 && !imageId.isEmpty() && snapshotId != HEAD;
    }
  }

  static Parent decode(Decoder in) {
    return in.versioned(
        "parent",
        2,
        (body, version) -> new Parent(Source.decodeFields(body), body.optional(Decoder::u64)));
  }

  void encode(Encoder out) {
    int mark = out.begin(2, 2);
    source.encodeFields(out);
    out.optional(overlap, Encoder::u64).end(mark);
  }
}
