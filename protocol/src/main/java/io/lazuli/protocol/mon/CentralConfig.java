package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.Map;

/** The settings that {@code ceph config} holds for the subscriber. */
public record CentralConfig(Map<String, String> values) implements Message {
  public static final MessageType<CentralConfig> TYPE =
      MessageType.of(
          62, "config", in -> new CentralConfig(in.front().map(Decoder::string, Decoder::string)));

  @Override
  public MessageType<CentralConfig> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.map(values, Encoder::string, Encoder::string);
  }
}
