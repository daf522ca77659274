package io.lazuli.protocol.manager;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.Map;
import java.util.Optional;

/** A registered client's regular report, with its status if that has changed. */
public record ServiceReport(String name, String service, Optional<Map<String, String>> status)
    implements Message {
  public static final MessageType<ServiceReport> TYPE =
      new MessageType<>(0x702, "mgr_report", 4, 1, got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    // No new counters, no values and no withdrawn ones. Ceph's manager needs the values' envelope.
    out.string(name)
        .u32(0)
        .sized(values -> values.versioned(1, 1, none -> {}))
        .u32(0)
        .string(service)
        .optional(status, (o, fields) -> o.map(fields, Encoder::string, Encoder::string));
  }

  private static ServiceReport read(Decoder in) {
    String name = in.string();
    for (int counters = in.count(1); counters > 0; counters--) {
      in.skipVersioned();
    }
    in.buffer();
    in.list(Decoder::string);
    return new ServiceReport(
        name, in.string(), in.optional(fields -> fields.map(Decoder::string, Decoder::string)));
  }
}
