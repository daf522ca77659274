package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityId;

/** What tells a resent request from a new one, across the whole cluster and for ever. */
public record RequestId(EntityId client, int incarnation, long tid) {
  public static RequestId decode(Decoder in) {
    Decoder.Envelope envelope = in.begin("request id", 2);
    EntityId client = EntityId.decode(in);
    long tid = in.u64();
    int incarnation = in.u32();
    in.end(envelope);
    return new RequestId(client, incarnation, tid);
  }

  public void encode(Encoder out) {
    int mark = out.begin(2, 2);
    client.encode(out);
    out.u64(tid).u32(incarnation).end(mark);
  }

  @Override
  public String toString() {
    return client + "." + incarnation + ":" + tid;
  }
}
