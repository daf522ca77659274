package io.lazuli.protocol.command;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.netty.buffer.ByteBuf;
import java.util.List;

/** The answer to a {@link DaemonCommand}. EAGAIN makes a stock client fetch a map and resend. */
public record DaemonCommandReply(long tid, CommandResult result) implements Message {
  public static final MessageType<DaemonCommandReply> TYPE =
      MessageType.of(
          98,
          "command_reply",
          in ->
              new DaemonCommandReply(
                  in.tid(),
                  new CommandResult(in.front().u32(), in.front().string(), in.dataBytes())));

  @Override
  public MessageType<DaemonCommandReply> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u32(result.result()).string(result.status());
  }

  @Override
  public List<ByteBuf> data() {
    return List.of(result.output().asBuffer());
  }
}
