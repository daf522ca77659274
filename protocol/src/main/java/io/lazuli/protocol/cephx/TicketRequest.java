package io.lazuli.protocol.cephx;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.ServiceHeader;

/** Asks a monitor, on an open connection, for fresh tickets or rotating keys. */
public record TicketRequest(long tid, int method, ByteString payload) implements Message {
  public static final MessageType<TicketRequest> TYPE =
      MessageType.of(
          17,
          "auth",
          in -> {
            ServiceHeader.decode(in.front());
            return new TicketRequest(in.tid(), in.front().u32(), in.front().byteString());
          });

  @Override
  public MessageType<TicketRequest> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, 0).u32(method).byteString(payload).u32(0);
  }
}
