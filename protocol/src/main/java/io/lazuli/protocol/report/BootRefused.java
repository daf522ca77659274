package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** Tells an OSD that it can never boot as it is, and should exit with this reason. */
public record BootRefused(String reason) implements Message {
  public static final MessageType<BootRefused> TYPE =
      MessageType.of(0x4002, "boot_refused", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.string(reason);
  }

  private static BootRefused read(Decoder in) {
    return new BootRefused(in.string());
  }
}
