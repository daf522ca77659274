package io.lazuli.monitor.manager;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.Map;
import java.util.Optional;

/** A registered client's regular report, with its status if that has changed. */
public record ServiceReport(Optional<Map<String, String>> status) implements Message {
  public static final MessageType<ServiceReport> TYPE =
      new MessageType<>(0x702, "mgr_report", 4, 1, got -> read(got.front()));

  /** The daemon's name, new counters, their values, withdrawn counters and the service's name. */
  private static final int UNUSED_FIELDS = 5;

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.zeros(UNUSED_FIELDS * Integer.BYTES)
        .optional(status, (o, fields) -> o.map(fields, Encoder::string, Encoder::string));
  }

  private static ServiceReport read(Decoder in) {
    in.string();
    for (int counters = in.count(1); counters > 0; counters--) {
      in.skipVersioned();
    }
    in.buffer();
    in.list(Decoder::string);
    in.string();
    return new ServiceReport(in.optional(fields -> fields.map(Decoder::string, Decoder::string)));
  }
}
