package io.lazuli.protocol.command;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.UUID;

/**
 * A command for one OSD, PG or monitor, as {@code ceph tell} sends it.
 *
 * @param words pieces that together are one JSON object
 */
public record DaemonCommand(long tid, UUID fsid, List<String> words, ByteString input)
    implements Message {
  public static final MessageType<DaemonCommand> TYPE =
      MessageType.of(
          97,
          "command",
          in ->
              new DaemonCommand(
                  in.tid(), in.front().uuid(), in.front().list(Decoder::string), in.dataBytes()));

  public String json() {
    return String.join("", words);
  }

  public DaemonCommandReply reply(CommandResult result) {
    return new DaemonCommandReply(tid, result);
  }

  @Override
  public MessageType<DaemonCommand> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.uuid(fsid).list(words, Encoder::string);
  }

  @Override
  public List<ByteBuf> data() {
    return List.of(input.asBuffer());
  }
}
