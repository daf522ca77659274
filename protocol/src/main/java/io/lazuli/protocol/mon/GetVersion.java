package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** Asks for the newest version of a map, such as {@code osdmap}. */
public record GetVersion(long tid, String what) implements Message {
  public static final MessageType<GetVersion> TYPE =
      MessageType.of(
          19, "mon_get_version", in -> new GetVersion(in.front().u64(), in.front().string()));

  @Override
  public MessageType<GetVersion> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u64(tid).string(what);
  }
}
