package io.lazuli.protocol.manager;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.Map;

/** A client registers as a daemon of some service. */
public record ServiceOpen(
    String name, String service, Map<String, String> metadata, Map<String, String> status)
    implements Message {
  public static final MessageType<ServiceOpen> TYPE =
      new MessageType<>(0x700, "mgr_open", 3, 1, got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.string(name)
        .string(service)
        .bool(true)
        .map(metadata, Encoder::string, Encoder::string)
        .map(status, Encoder::string, Encoder::string);
    out.string("").string("");
  }

  private static ServiceOpen read(Decoder in) {
    String name = in.string();
    String service = in.string();
    return in.bool()
        ? new ServiceOpen(
            name,
            service,
            in.map(Decoder::string, Decoder::string),
            in.map(Decoder::string, Decoder::string))
        : new ServiceOpen(name, service, Map.of(), Map.of());
  }
}
