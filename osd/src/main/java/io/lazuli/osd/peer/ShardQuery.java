package io.lazuli.osd.peer;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.osd.log.Fields;
import org.jspecify.annotations.Nullable;

/**
 * What to read of one head or clone from a copy. All of it is read at one moment.
 *
 * @param snapshot a clone's id, or {@link ObjectId#HEAD}
 * @param withStat also its size, attributes and hint
 * @param withClones also the version of each clone that the head has there
 * @param length of the data to read from {@code offset}; may be zero
 * @param omapFrom the first omap key to read, with the header; null for none
 */
public record ShardQuery(
    ObjectId head,
    long snapshot,
    boolean withStat,
    boolean withClones,
    long offset,
    int length,
    @Nullable Bytes omapFrom) {

  /** Data alone. */
  public static ShardQuery data(ObjectId head, long snapshot, long offset, int length) {
    return new ShardQuery(head, snapshot, false, false, offset, length, null);
  }

  /** The head's metadata and its clones' versions. */
  public static ShardQuery outline(ObjectId head) {
    return new ShardQuery(head, ObjectId.HEAD, true, true, 0, 0, null);
  }

  static ShardQuery decode(Decoder in) {
    return new ShardQuery(
        Fields.head(in),
        in.signed(),
        Fields.flag(in),
        Fields.flag(in),
        in.varint(),
        in.bounded(Integer.MAX_VALUE),
        Fields.flag(in) ? Fields.bytes(in) : null);
  }

  void encode(Encoder out) {
    Fields.put(out, head);
    Fields.put(out.signed(snapshot), withStat);
    Fields.put(out, withClones);
    Fields.put(out.varint(offset).varint(length), omapFrom != null);
    if (omapFrom != null) {
      Fields.put(out, omapFrom);
    }
  }
}
