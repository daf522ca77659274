package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.ServiceHeader;
import java.util.Optional;
import java.util.UUID;

/**
 * The answer to a {@link PoolOp}.
 *
 * @param epoch of the first OSD map that shows the change; clients wait for it
 * @param snapshot the id of a new self-managed snapshot
 */
public record PoolOpReply(long tid, UUID fsid, int result, int epoch, Optional<Long> snapshot)
    implements Message {
  public static final MessageType<PoolOpReply> TYPE =
      MessageType.of(
          48,
          "pool_op_reply",
          in -> {
            Decoder front = in.front();
            ServiceHeader.decode(front);
            return new PoolOpReply(
                in.tid(),
                front.uuid(),
                front.u32(),
                front.u32(),
                front.optional(data -> data.sized("snapshot id", Decoder::u64)));
          });

  @Override
  public MessageType<PoolOpReply> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, epoch)
        .uuid(fsid)
        .u32(result)
        .u32(epoch)
        .optional(snapshot, (data, id) -> data.u32(Long.BYTES).u64(id));
  }
}
