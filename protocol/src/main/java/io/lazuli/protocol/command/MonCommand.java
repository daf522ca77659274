package io.lazuli.protocol.command;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.ServiceHeader;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.UUID;

/**
 * A command for the monitors.
 *
 * @param words pieces that together are one JSON object
 * @param input the contents of {@code -i FILE}
 */
public record MonCommand(long tid, UUID fsid, List<String> words, ByteString input)
    implements Message {
  public static final MessageType<MonCommand> TYPE =
      MessageType.of(
          50,
          "mon_command",
          in -> {
            ServiceHeader.decode(in.front());
            return new MonCommand(
                in.tid(), in.front().uuid(), in.front().list(Decoder::string), in.dataBytes());
          });

  public String json() {
    return String.join("", words);
  }

  public MonCommandReply reply(CommandResult result) {
    return new MonCommandReply(tid, words, result);
  }

  @Override
  public MessageType<MonCommand> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, 0).uuid(fsid).list(words, Encoder::string);
  }

  @Override
  public List<ByteBuf> data() {
    return List.of(input.asBuffer());
  }

  /** Commands can carry keys. */
  @Override
  public String toString() {
    return "mon_command " + tid;
  }
}
