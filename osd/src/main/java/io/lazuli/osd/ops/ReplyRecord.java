package io.lazuli.osd.ops;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpRequest;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;

/**
 * The steps' results and output as the log keeps them for a write. Only what is not blank is kept.
 */
final class ReplyRecord {
  /** The output that one step of a write may return, as in Ceph. */
  static final int MAX_OUTPUT_BYTES = 64;

  private static final int VERSION = 1;

  private ReplyRecord() {}

  /** The record, which may be longer than the log allows. */
  static Bytes encode(List<OpResult> results) {
    Encoder out = null;
    for (int i = 0; i < results.size(); i++) {
      OpResult step = results.get(i);
      if (step.result() != 0 || step.output().isReadable()) {
        out = out != null ? out : new Encoder(32).u8(VERSION);
        out.varint(i).signed(step.result()).bytes(ByteBufUtil.getBytes(step.output()));
      }
    }
    return out == null ? Bytes.EMPTY : Bytes.wrap(out.finish());
  }

  static List<OpResult> decode(Bytes record, List<OsdOp> steps) {
    if (record.isEmpty()) {
      return List.of();
    }
    List<OpResult> results = new ArrayList<>(steps.size());
    steps.forEach(step -> results.add(OpResult.of(step.code(), 0)));
    for (Decoder in = new Decoder("reply record", record.array()).version(VERSION);
        in.remaining() > 0; ) {
      int index = in.bounded(OsdOpRequest.MAX_OPS);
      int result = (int) in.signed();
      byte[] output = in.bytes();
      // A client that reuses an id may have sent other steps the second time.
      if (index < steps.size()) {
        results.set(
            index, new OpResult(steps.get(index).code(), result, Unpooled.wrappedBuffer(output)));
      }
    }
    return results;
  }
}
