package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.UUID;

/** Confirms a sender's log entries up to a sequence number. */
public record LogAck(UUID fsid, long lastSequence, String channel) implements Message {
  public static final MessageType<LogAck> TYPE =
      MessageType.of(
          53,
          "log_ack",
          in -> new LogAck(in.front().uuid(), in.front().u64(), in.front().string()));

  @Override
  public MessageType<LogAck> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.uuid(fsid).u64(lastSequence).string(channel);
  }
}
