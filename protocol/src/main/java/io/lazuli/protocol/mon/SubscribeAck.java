package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.UUID;

/** Confirms a {@link Subscribe}; only clients that renew their subscriptions need it. */
public record SubscribeAck(int renewSeconds, UUID fsid) implements Message {
  public static final MessageType<SubscribeAck> TYPE =
      MessageType.of(
          16, "mon_subscribe_ack", in -> new SubscribeAck(in.front().u32(), in.front().uuid()));

  @Override
  public MessageType<SubscribeAck> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u32(renewSeconds).uuid(fsid);
  }
}
