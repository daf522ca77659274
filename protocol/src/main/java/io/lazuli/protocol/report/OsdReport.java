package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.message.MessageType;
import java.util.List;

/**
 * An OSD's statistics, and its sign of life. Send it every 2 s, and soon after a PG changes state.
 * Monitors keep statistics in memory only, so each report is complete.
 *
 * @param epoch the sender's newest
 * @param pgs every PG of which it is primary
 */
public record OsdReport(int osd, Epoch upFrom, Epoch epoch, OsdStats stats, List<PgStats> pgs)
    implements OsdRequest {
  public static final MessageType<OsdReport> TYPE =
      MessageType.of(0x4007, "osd_report", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    stats.encode(out.u32(osd).u32(upFrom.value()).u32(epoch.value()));
    out.list(pgs, (o, pg) -> pg.encode(o));
  }

  private static OsdReport read(Decoder in) {
    return new OsdReport(
        in.u32(),
        Epoch.decode(in),
        Epoch.decode(in),
        OsdStats.decode(in),
        in.list(PgStats::decode));
  }
}
