package io.lazuli.protocol.entity;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/**
 * One running participant: a client by its global id ({@code client.4151}), an OSD by its id, a
 * monitor by its rank.
 */
public record EntityId(EntityType type, long number) implements Comparable<EntityId> {
  public static EntityId client(long globalId) {
    return new EntityId(EntityType.CLIENT, globalId);
  }

  public static EntityId osd(int id) {
    return new EntityId(EntityType.OSD, id);
  }

  public static EntityId mon(int rank) {
    return new EntityId(EntityType.MON, rank);
  }

  public static EntityId decode(Decoder in) {
    return new EntityId(EntityType.ofCode(in.u8()), in.u64());
  }

  public void encode(Encoder out) {
    out.u8(type.code()).u64(number);
  }

  @Override
  public int compareTo(EntityId other) {
    int byType = type.compareTo(other.type);
    return byType != 0 ? byType : Long.compare(number, other.number);
  }

  @Override
  public String toString() {
    return type.word() + "." + number;
  }
}
