package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import java.util.List;

/**
 * An operator's wish that the receiver scrub PGs that it leads; it follows an {@link OsdReport}.
 */
public record ScrubOrder(List<PgId> pgs, boolean deep, boolean repair) implements Message {
  public static final MessageType<ScrubOrder> TYPE =
      MessageType.of(0x4008, "scrub_order", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.list(pgs, (o, pg) -> pg.encode(o)).bool(deep).bool(repair);
  }

  private static ScrubOrder read(Decoder in) {
    return new ScrubOrder(in.list(PgId::decode), in.bool(), in.bool());
  }
}
