package io.lazuli.protocol.command;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.ServiceHeader;
import io.netty.buffer.ByteBuf;
import java.util.List;

/** A monitor's answer to a {@link MonCommand}, whose words it repeats. */
public record MonCommandReply(long tid, List<String> words, CommandResult result)
    implements Message {
  public static final MessageType<MonCommandReply> TYPE =
      MessageType.of(
          51,
          "mon_command_ack",
          in -> {
            ServiceHeader.decode(in.front());
            CommandResult result =
                new CommandResult(in.front().u32(), in.front().string(), in.dataBytes());
            return new MonCommandReply(in.tid(), in.front().list(Decoder::string), result);
          });

  @Override
  public MessageType<MonCommandReply> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, 0)
        .u32(result.result())
        .string(result.status())
        .list(words, Encoder::string);
  }

  @Override
  public List<ByteBuf> data() {
    return List.of(result.output().asBuffer());
  }

  /** Answers can carry keys. */
  @Override
  public String toString() {
    return "mon_command_ack " + tid;
  }
}
