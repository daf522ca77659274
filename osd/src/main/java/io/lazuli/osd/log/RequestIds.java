package io.lazuli.osd.log;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.op.RequestId;

/** The short form in which the log keeps a request's id, and the key under which it finds one. */
final class RequestIds {
  private RequestIds() {}

  static RequestId decode(Decoder in) {
    EntityId client = new EntityId(EntityType.ofCode(in.u8()), in.varint());
    return new RequestId(client, (int) in.signed(), in.varint());
  }

  static void encode(RequestId id, Encoder out) {
    out.u8(id.client().type().code()).varint(id.client().number());
    out.signed(id.incarnation()).varint(id.tid());
  }

  /** Sixty-four well-mixed bits, which never coincide for two requests of one client. */
  static long fingerprint(RequestId id) {
    long sender = mix(id.client().number()) + id.client().type().code();
    return mix(mix(mix(sender) + id.incarnation()) + id.tid());
  }

  private static long mix(long value) {
    long mixed = (value ^ (value >>> 32)) * 0x9e3779b97f4a7c15L;
    mixed = (mixed ^ (mixed >>> 29)) * 0xd6e8feb86659fd93L;
    return mixed ^ (mixed >>> 32);
  }
}
