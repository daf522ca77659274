package io.lazuli.monitor.leader;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.message.Message;

/** A message that its sender is entitled to send, on its way to the leader. */
public record Request(EntityName sender, Message message) {
  private static final int VERSION = 1;

  static Request fromBytes(byte[] bytes) {
    return Decoder.of(bytes, "forwarded request")
        .versioned(
            "forwarded request",
            VERSION,
            (in, version) -> new Request(EntityName.decode(in), ForwardedMessages.decode(in)));
  }

  byte[] toBytes() {
    return Encoder.toBytes(
        out ->
            out.versioned(
                VERSION,
                VERSION,
                body -> {
                  sender.encode(body);
                  ForwardedMessages.encode(body, message);
                }));
  }
}
