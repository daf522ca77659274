package io.lazuli.osd.scrub;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOpRequest;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;

/** Answers {@code rados list-inconsistent-obj} from what a PG's last scrub left unrepaired. */
public final class InconsistencyList {
  private InconsistencyList() {}

  /** Answers the request and returns true, if it is such a listing for a PG that is led here. */
  public static boolean answer(ClientRequest request, Scrubs scrubs, OsdMap map) {
    OsdOpRequest message = request.message();
    if (!request.kind().isListing() || message.ops().get(0).code() != OpCode.SCRUB_LIST) {
      return false;
    }
    ScrubRecord record = scrubs.recordOf(message.target().pg());
    if (record == null) {
      return false;
    }
    try {
      int primary = map.placement(message.target().pg()).primary();
      ByteBuf page = page(message.ops().get(0).inputDecoder(), record, primary);
      OpResult result = new OpResult(OpCode.SCRUB_LIST, 0, page);
      request.reply(message.reply(0, map.epoch(), 0, List.of(result)));
    } catch (DecodeException e) {
      request.reply(message.refuse(Errno.EINVAL, map.epoch()));
    }
    return true;
  }

  private static ByteBuf page(Decoder in, ScrubRecord record, int primary) {
    Decoder.Envelope envelope = in.begin("scrub_ls", 1);
    in.u32();
    // A head and its clones are judged as one, so there is no separate list of snapshot sets.
    List<Finding> findings = in.u32() != 0 ? List.of() : record.findings();
    Bytes afterName = Bytes.wrap(in.bytes());
    Bytes afterNamespace = Bytes.wrap(in.bytes());
    in.u64();
    long limit = in.u64() & Long.MAX_VALUE;
    in.end(envelope);
    int start = 0;
    for (int i = 0; i < findings.size(); i++) {
      if (findings.get(i).head().name().equals(afterName)
          && findings.get(i).head().namespace().equals(afterNamespace)) {
        start = i + 1;
      }
    }
    Encoder out = new Encoder(Unpooled.buffer());
    int mark = out.begin(1, 1);
    out.u32((int) record.last().getEpochSecond());
    out.list(
        findings.stream().skip(start).limit(limit).toList(),
        (list, finding) -> list.sized(item -> write(item, finding, primary)));
    return out.end(mark).target();
  }

  private static void write(Encoder out, Finding finding, int primary) {
    int mark = out.begin(2, 2);
    out.u64(
        finding.faults().values().stream().mapToLong(f -> objectBit(f)).reduce(0, (a, b) -> a | b));
    int name = out.begin(1, 1);
    out.bytes(finding.head().name().array()).bytes(finding.head().namespace().array());
    out.bytes(finding.head().locator().array()).u64(finding.head().snapshot()).end(name).u64(0);
    out.u32(finding.faults().size());
    finding.faults().forEach((member, fault) -> write(out, member, fault, primary));
    out.u64(
        finding.faults().values().stream().mapToLong(f -> shardBit(f)).reduce(0, (a, b) -> a | b));
    out.end(mark);
  }

  private static void write(Encoder out, Member member, Finding.Fault fault, int primary) {
    out.versioned(1, 1, shard -> shard.u32(member.osd()).u8(member.shard()));
    int mark = out.begin(3, 3);
    out.u64(shardBit(fault)).bool(member.osd() == primary);
    if (fault != Finding.Fault.MISSING) {
      // No attributes, an unknown size, no digests, and not the selected copy.
      out.u32(0).u64(-1).bool(false).u32(0).bool(false).u32(0).bool(false);
    }
    out.end(mark);
  }

  /** The bits of librados's {@code err_t}. */
  private static long shardBit(Finding.Fault fault) {
    return switch (fault) {
      case MISSING -> 1 << 1;
      case READ_ERROR -> 1 << 3;
      default -> 0;
    };
  }

  /** The bits of librados's {@code obj_err_t}. */
  private static long objectBit(Finding.Fault fault) {
    return switch (fault) {
      case MISSING, READ_ERROR -> 0;

      case DATA_DIGEST_MISMATCH -> 1 << 4;
      case OMAP_DIGEST_MISMATCH -> 1 << 5;
      case SIZE_MISMATCH -> 1 << 6;
      // With the bits of their own, the stock tool aborts unless Ceph's records are attached.
      case ATTR_VALUE_MISMATCH, OBJECT_INFO_INCONSISTENCY, SNAPSET_INCONSISTENCY -> 1 << 7;
    };
  }
}
