package io.lazuli.osd.copy;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.protocol.map.OsdInfo;

/**
 * The place of one copy of a PG. An OSD may hold several shards of one PG, each a copy of its own.
 *
 * @param shard the erasure-code shard, or {@link ObjectId#NO_SHARD} in a replicated pool
 */
public record Member(int osd, int shard) implements Comparable<Member> {
  public static Member decode(Decoder in) {
    return new Member(in.bounded(OsdInfo.MAX_COUNT), in.bounded(ObjectId.MAX_SHARD + 1) - 1);
  }

  public void encode(Encoder out) {
    out.varint(osd).varint(shard + 1L);
  }

  @Override
  public int compareTo(Member other) {
    return osd != other.osd ? Integer.compare(osd, other.osd) : Integer.compare(shard, other.shard);
  }

  @Override
  public String toString() {
    return "osd." + osd + (shard == ObjectId.NO_SHARD ? "" : "(" + shard + ")");
  }
}
