package io.lazuli.protocol.map.message;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.MonMap;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** A monitor's answer to {@link GetMonMap} and to a subscription to "monmap". */
public record MonMapMessage(MonMap map) implements Message {
  public static final MessageType<MonMapMessage> TYPE =
      MessageType.of(
          4, "mon_map", got -> new MonMapMessage(got.front().sized("monitor map", MonMap::decode)));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.sized(map::encode);
  }
}
