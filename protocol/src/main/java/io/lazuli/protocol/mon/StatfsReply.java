package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.UUID;

/** The answer to {@link Statfs}. */
public record StatfsReply(
    long tid, UUID fsid, long version, long totalKib, long usedKib, long availableKib, long objects)
    implements Message {
  public static final MessageType<StatfsReply> TYPE =
      MessageType.of(
          14,
          "statfs_reply",
          in -> {
            Decoder front = in.front();
            return new StatfsReply(
                in.tid(),
                front.uuid(),
                front.u64(),
                front.u64(),
                front.u64(),
                front.u64(),
                front.u64());
          });

  @Override
  public MessageType<StatfsReply> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.uuid(fsid).u64(version).u64(totalKib).u64(usedKib).u64(availableKib).u64(objects);
  }
}
