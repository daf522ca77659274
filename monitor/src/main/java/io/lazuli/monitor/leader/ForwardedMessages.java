package io.lazuli.monitor.leader;

import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.command.MonCommandReply;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.mon.GetPoolStats;
import io.lazuli.protocol.mon.GetPoolStatsReply;
import io.lazuli.protocol.mon.GetVersion;
import io.lazuli.protocol.mon.GetVersionReply;
import io.lazuli.protocol.mon.LogAck;
import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.PoolOpReply;
import io.lazuli.protocol.mon.Statfs;
import io.lazuli.protocol.mon.StatfsReply;
import io.lazuli.protocol.report.BootRefused;
import io.lazuli.protocol.report.OsdRequest;
import io.lazuli.protocol.report.ScrubOrder;
import io.lazuli.protocol.report.WholeReportWanted;

/** Messages inside the requests and answers that pass between monitors. */
final class ForwardedMessages {
  private static final MessageTypes TYPES =
      OsdRequest.types()
          .and(
              BootRefused.TYPE,
              ScrubOrder.TYPE,
              WholeReportWanted.TYPE,
              MonCommand.TYPE,
              MonCommandReply.TYPE,
              PoolOp.TYPE,
              PoolOpReply.TYPE,
              Statfs.TYPE,
              StatfsReply.TYPE,
              GetPoolStats.TYPE,
              GetPoolStatsReply.TYPE,
              GetVersion.TYPE,
              GetVersionReply.TYPE,
              LogMessage.TYPE,
              LogAck.TYPE,
              MonitorNotice.TYPE,
              ServiceRenewal.TYPE);

  private ForwardedMessages() {}

  static void encode(Encoder out, Message message) {
    out.u16(message.type().code()).u16(message.type().version()).u64(message.tid());
    out.sized(message::encodeFront).sized(data -> message.data().forEach(data::raw));
  }

  static Message decode(Decoder in) {
    int code = in.u16();
    MessageType<?> type = TYPES.find(code);
    if (type == null) {
      throw in.malformed("unknown message type " + code);
    }
    return type.decode(in.u16(), in.u64(), in.buffer(), in.buffer());
  }
}
