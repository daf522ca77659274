package io.lazuli.protocol.map.message;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** Asks a monitor for its {@link MonMapMessage}. */
public record GetMonMap() implements Message {
  public static final MessageType<GetMonMap> TYPE =
      MessageType.of(5, "mon_get_map", got -> new GetMonMap());

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {}
}
