package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** The versions of a map that the monitors hold. */
public record GetVersionReply(long tid, long newest, long oldest) implements Message {
  public static final MessageType<GetVersionReply> TYPE =
      new MessageType<>(
          20,
          "mon_get_version_reply",
          2,
          1,
          in -> new GetVersionReply(in.front().u64(), in.front().u64(), in.front().u64()));

  @Override
  public MessageType<GetVersionReply> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u64(tid).u64(newest).u64(oldest);
  }
}
