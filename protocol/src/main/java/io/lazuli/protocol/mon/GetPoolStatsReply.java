package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.ServiceHeader;
import java.util.Map;
import java.util.UUID;

/** The answer to {@link GetPoolStats}; pools that do not exist are left out. */
public record GetPoolStatsReply(long tid, UUID fsid, Map<String, PoolUsage> pools)
    implements Message {
  public static final MessageType<GetPoolStatsReply> TYPE =
      new MessageType<>(
          59,
          "getpoolstats_reply",
          2,
          1,
          in -> {
            ServiceHeader.decode(in.front());
            return new GetPoolStatsReply(
                in.tid(), in.front().uuid(), in.front().map(Decoder::string, PoolUsage::decode));
          });

  @Override
  public MessageType<GetPoolStatsReply> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, 0)
        .uuid(fsid)
        .map(pools, Encoder::string, (item, usage) -> usage.encode(item));
    out.bool(true); // The space figures are measured for each pool.
  }
}
