package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.ServiceHeader;
import java.util.Optional;
import java.util.UUID;

/** Asks for the capacity of the cluster, or of one pool. */
public record Statfs(long tid, UUID fsid, Optional<Long> pool) implements Message {
  public static final MessageType<Statfs> TYPE =
      new MessageType<>(
          13,
          "statfs",
          2,
          1,
          in -> {
            ServiceHeader.decode(in.front());
            return new Statfs(
                in.tid(),
                in.front().uuid(),
                in.version() >= 2 ? in.front().optional(Decoder::u64) : Optional.empty());
          });

  @Override
  public MessageType<Statfs> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, 0).uuid(fsid).optional(pool, Encoder::u64);
  }
}
