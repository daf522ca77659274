package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.Received;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;

/**
 * The answer to an {@link OsdOpRequest}, made by its {@code reply} or {@code refuse}. Owns the
 * results' output.
 *
 * @param epoch of the OSD's map
 * @param objectVersion the version that clients see and assert
 */
public record OsdOpReply(
    long tid,
    int attempt,
    ByteString name,
    PgId pg,
    int flags,
    int result,
    Epoch epoch,
    long objectVersion,
    List<OpResult> results)
    implements Message {
  public static final MessageType<OsdOpReply> TYPE =
      new MessageType<>(43, "osd_op_reply", 8, 2, OsdOpReply::decode);

  private static final int LOG_VERSION_BYTES = 12;

  @Override
  public MessageType<OsdOpReply> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    pg.encode(out.byteString(name));
    out.u64(Integer.toUnsignedLong(flags)).u32(result).u64(objectVersion).u32(epoch.value());
    out.u32(epoch.value()).u32(results.size());
    for (OpResult step : results) {
      out.u16(step.code().code())
          .zeros(OsdOp.INPUT_LENGTH_OFFSET - Short.BYTES)
          .u32(step.output().readableBytes());
    }
    out.u32(attempt);
    for (OpResult step : results) {
      out.u32(step.result());
    }
    out.u64(objectVersion).u32(epoch.value()).u64(objectVersion);
    out.bool(false).zeros(OsdOpRequest.TRACE_BYTES); // No redirection, and no trace.
  }

  @Override
  public List<ByteBuf> data() {
    return results.size() == 1
        ? List.of(results.get(0).output())
        : results.stream().map(OpResult::output).toList();
  }

  private static OsdOpReply decode(Received message) {
    Decoder in = message.front();
    ByteString name = in.byteString();
    PgId pg = PgId.decode(in);
    int flags = (int) in.u64();
    int result = in.u32();
    in.skip(LOG_VERSION_BYTES);
    Epoch epoch = Epoch.decode(in);
    int count = in.count(OsdOp.ENCODED_BYTES);
    Decoder steps = new Decoder(in.slice(count * OsdOp.ENCODED_BYTES), "osd_op_reply");
    Decoder data = new Decoder(message.data(), "osd_op_reply output");
    int attempt = in.u32();
    List<OpResult> results = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      OsdOp step = OsdOp.decode(steps, data);
      results.add(new OpResult(step.code(), in.u32(), step.input()));
    }
    in.skip(LOG_VERSION_BYTES);
    long objectVersion = in.u64();
    results.forEach(step -> step.output().retain());
    return new OsdOpReply(
        message.tid(), attempt, name, pg, flags, result, epoch, objectVersion, results);
  }
}
