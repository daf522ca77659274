package io.lazuli.osd.peer;

import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.osd.copy.Milestones;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.copy.Timeline;
import io.lazuli.osd.log.Fields;
import io.lazuli.osd.log.LogSegment;
import io.lazuli.osd.log.Version;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.Collectors;

/** Every kind of {@link Body}, with its code on the wire. */
public enum Kind {
  PROBE(1),
  RECEIPT(2),
  QUERY(3),
  NOTIFY(4),
  GET_LOG(5),
  LOG(6),
  REMOVE(7),
  LEASE_REQUEST(8),
  LEASE_GRANT(9),
  READ(10),
  READ_REPLY(11),
  ACTIVATE(12),
  ACTIVATED(13),
  WRITE(14),
  REFUSED(15),
  COMMITTED(16),
  PROGRESS(17),
  SCRUB(18),
  PUSH(19),
  PUSHED(20),
  SCAN(21),
  SCANNED(22),
  SCAN_DENIED(23),
  ADVANCE(24),
  BACKFILL_PAUSED(25),
  HALTED(26),
  REWIND(27);

  private static final Map<Integer, Kind> BY_CODE =
      Arrays.stream(values()).collect(Collectors.toMap(Kind::code, kind -> kind));

  private final int code;

  Kind(int code) {
    this.code = code;
  }

  int code() {
    return code;
  }

  /** Reads a code and its body, which borrows {@code payload}. */
  static Body decode(Decoder in, ByteBuf payload) {
    Kind kind = BY_CODE.get(in.u8());
    if (kind == null) {
      throw in.damaged("its kind is unknown");
    }
    return switch (kind) {
      case PROBE -> new Channels.Probe(in.varint(), in.varint());
      case RECEIPT -> new Channels.Receipt(in.varint(), Fields.flag(in));
      case QUERY -> new PeeringMessages.Query(Timeline.decode(in));
      case NOTIFY -> PeeringMessages.Notify.decode(in);
      case GET_LOG -> new PeeringMessages.GetLog(Version.decode(in));
      case LOG -> new PeeringMessages.Log(LogSegment.decode(in));
      case REWIND -> new PeeringMessages.Rewind(Version.decode(in));
      case REMOVE -> new PeeringMessages.Remove();
      case LEASE_REQUEST -> new ReplicationMessages.LeaseRequest(in.signed(), in.varint());
      case LEASE_GRANT -> new ReplicationMessages.LeaseGrant(in.signed());
      case READ -> new RecoveryMessages.Read(in.varint(), ShardQuery.decode(in));
      case READ_REPLY -> new RecoveryMessages.ReadReply(in.varint(), ShardData.decode(in, payload));
      case ACTIVATE -> PeeringMessages.Activate.decode(in);
      case ACTIVATED -> PeeringMessages.Activated.decode(in);
      case WRITE -> ReplicationMessages.Write.decode(in, payload);
      case REFUSED -> new ReplicationMessages.Refused(Fields.head(in), Missing.decode(in));
      case HALTED -> new ReplicationMessages.Halted(Fields.flag(in));
      case COMMITTED -> new ReplicationMessages.Committed(in.varint());
      case PROGRESS -> new ReplicationMessages.Progress(in.varint(), Milestones.decode(in));
      case SCRUB -> new ReplicationMessages.Scrub(payload);
      case PUSH -> RecoveryMessages.Push.decode(in, payload);
      case PUSHED ->
          new RecoveryMessages.Pushed(in.varint(), Fields.constant(in, PushResult.class));
      case SCAN -> new RecoveryMessages.Scan(in.bounded(RecoveryMessages.Scan.MAX_OBJECTS));
      case SCANNED -> RecoveryMessages.Scanned.decode(in);
      case SCAN_DENIED -> new RecoveryMessages.ScanDenied(Fields.flag(in));
      case ADVANCE -> RecoveryMessages.Advance.decode(in);
      case BACKFILL_PAUSED -> new RecoveryMessages.BackfillPaused();
    };
  }
}
