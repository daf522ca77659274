package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.ServiceHeader;
import java.util.List;
import java.util.UUID;

/** Asks for the usage of pools, by name. */
public record GetPoolStats(long tid, UUID fsid, List<String> pools) implements Message {
  public static final MessageType<GetPoolStats> TYPE =
      MessageType.of(
          58,
          "getpoolstats",
          in -> {
            ServiceHeader.decode(in.front());
            return new GetPoolStats(in.tid(), in.front().uuid(), in.front().list(Decoder::string));
          });

  @Override
  public MessageType<GetPoolStats> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, 0).uuid(fsid).list(pools, Encoder::string);
  }
}
