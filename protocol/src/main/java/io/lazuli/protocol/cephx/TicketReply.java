package io.lazuli.protocol.cephx;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;

/** The answer to a {@link TicketRequest}. */
public record TicketReply(
    long tid, int method, int result, long globalId, ByteString payload, String status)
    implements Message {
  public static final MessageType<TicketReply> TYPE =
      MessageType.of(
          18,
          "auth_reply",
          in -> {
            Decoder front = in.front();
            return new TicketReply(
                in.tid(),
                front.u32(),
                front.u32(),
                front.u64(),
                front.byteString(),
                front.string());
          });

  @Override
  public MessageType<TicketReply> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u32(method).u32(result).u64(globalId).byteString(payload).string(status);
  }
}
