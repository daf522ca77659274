package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.message.MessageType;
import java.util.List;

/**
 * An OSD's statistics, and its sign of life. Send it every 2 s, and soon after a PG changes state.
 * Monitors keep statistics in memory only, and send {@link WholeReportWanted} if they lack any.
 *
 * @param epoch the sender's newest
 * @param sequence one more than that of the sender's last report
 * @param pgs the PGs of which it is primary: all if {@code isWhole}, or else those that differ from
 *     its last report
 */
public record OsdReport(
    int osd,
    Epoch upFrom,
    Epoch epoch,
    long sequence,
    boolean isWhole,
    OsdStats stats,
    List<PgStats> pgs)
    implements OsdRequest {
  public static final MessageType<OsdReport> TYPE =
      MessageType.of(0x4007, "osd_report", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    stats.encode(out.u32(osd).u32(upFrom.value()).u32(epoch.value()).u64(sequence).bool(isWhole));
    out.list(pgs, (o, pg) -> pg.encode(o));
  }

  private static OsdReport read(Decoder in) {
    return new OsdReport(
        in.u32(),
        Epoch.decode(in),
        Epoch.decode(in),
        in.u64(),
        in.bool(),
        OsdStats.decode(in),
        in.list(PgStats::decode));
  }
}
