package io.lazuli.protocol.command;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/**
 * A probe. OSDs ignore it; a monitor answers with one whose {@code report} is its status in JSON.
 */
public record Ping(String report) implements Message {
  public static final MessageType<Ping> TYPE =
      MessageType.of(
          2, "ping", in -> new Ping(in.front().hasRemaining() ? in.front().string() : ""));
  public static final Ping REQUEST = new Ping("");

  @Override
  public MessageType<Ping> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    if (!report.isEmpty()) {
      out.string(report);
    }
  }
}
