package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.message.MessageType;
import java.util.List;
import java.util.Map;

/**
 * Asks for temporary acting sets, whose first OSD becomes primary; an empty list returns a PG to
 * its up set. A monitor heeds only a PG's current primary.
 *
 * @param epoch the sender's newest
 */
public record PgTempRequest(int osd, Epoch epoch, Map<PgId, List<Integer>> wanted)
    implements OsdRequest {
  public static final MessageType<PgTempRequest> TYPE =
      MessageType.of(0x4006, "pg_temp", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    out.u32(osd).u32(epoch.value());
    out.map(wanted, (o, pg) -> pg.encode(o), (o, osds) -> o.list(osds, Encoder::u32));
  }

  private static PgTempRequest read(Decoder in) {
    return new PgTempRequest(
        in.u32(), Epoch.decode(in), in.map(PgId::decode, osds -> osds.list(Decoder::u32)));
  }
}
