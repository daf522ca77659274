package io.lazuli.protocol.op;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.message.Features;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.Received;
import io.netty.buffer.ByteBuf;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * Steps to run atomically on one object. Owns the steps' input.
 *
 * @param epoch of the client's map
 * @param flags see {@link RequestFlags}
 * @param attempt counts resends from 0; a client ignores a reply to an earlier attempt
 */
public record OsdOpRequest(
    long tid,
    int incarnation,
    int attempt,
    Epoch epoch,
    int flags,
    OpTarget target,
    Instant mtime,
    SnapContext snapContext,
    List<OsdOp> ops)
    implements Message {
  public static final MessageType<OsdOpRequest> TYPE =
      new MessageType<>(42, "osd_op", 8, 3, OsdOpRequest::decode);

  /** The count of steps travels in 16 bits. */
  public static final int MAX_OPS = 0xFFFF;

  static final int TRACE_BYTES = 24;
  private static final int REQUEST_ID_BYTES = 21;

  public OsdOpRequest {
    if (ops.size() > MAX_OPS) {
      throw new IllegalArgumentException("a request holds at most " + MAX_OPS + " steps");
    }
  }

  /**
   * The id of this request from an authenticated sender. The one in the message is not used: stock
   * clients leave it empty, and another could forge it.
   */
  public RequestId requestId(EntityId sender) {
    return new RequestId(sender, incarnation, tid);
  }

  public boolean has(int flag) {
    return (flags & flag) != 0;
  }

  /** The bytes of input in all steps. */
  public long inputBytes() {
    long bytes = 0;
    for (OsdOp op : ops) {
      bytes += op.input().readableBytes();
    }
    return bytes;
  }

  /** Takes one more reference to the input, as a sender must who may have to resend. */
  public OsdOpRequest retain() {
    for (OsdOp op : ops) {
      op.input().retain();
    }
    return this;
  }

  /**
   * The reply, which takes the results' output over.
   *
   * @param results one for each step, or fewer: the rest are given result 0 and no output
   */
  public OsdOpReply reply(int result, Epoch osdEpoch, long objectVersion, List<OpResult> results) {
    List<OpResult> all = results;
    if (results.size() < ops.size()) {
      all = new ArrayList<>(results);
      for (int i = results.size(); i < ops.size(); i++) {
        all.add(OpResult.of(ops.get(i).code(), 0));
      }
    }
    int replyFlags = flags | RequestFlags.ACK | RequestFlags.ON_DISK;
    return new OsdOpReply(
        tid, attempt, target.name(), target.pg(), replyFlags, result, osdEpoch, objectVersion, all);
  }

  /** The reply to a request of which no step ran. */
  public OsdOpReply refuse(Errno errno, Epoch osdEpoch) {
    return reply(errno.result(), osdEpoch, 0, List.of());
  }

  @Override
  public MessageType<OsdOpRequest> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    int mark = out.begin(1, 1);
    target.pg().encode(out);
    out.u8(target.shard()).end(mark).u32(target.hash()).u32(epoch.value()).u32(flags);
    out.u8(2).u8(2).u32(REQUEST_ID_BYTES).zeros(REQUEST_ID_BYTES + TRACE_BYTES);
    out.u32(incarnation).time(mtime);
    target.locator().encode(out);
    out.byteString(target.name()).u16(ops.size());
    for (OsdOp op : ops) {
      op.encode(out);
    }
    snapContext.encode(out.u64(target.snapshot()));
    out.u32(attempt).u64(Features.CLIENT);
  }

  @Override
  public List<ByteBuf> data() {
    return ops.size() == 1 ? List.of(ops.get(0).input()) : ops.stream().map(OsdOp::input).toList();
  }

  private static OsdOpRequest decode(Received message) {
    Decoder in = message.front();
    if (message.version() != TYPE.version()) {
      throw in.malformed("version " + message.version() + " was sent, and only 8 is understood");
    }
    Decoder.Envelope sharded = in.begin("osd_op", 1);
    PgId pg = PgId.decode(in);
    int shard = in.i8();
    in.end(sharded);
    int hash = in.u32();
    Epoch epoch = Epoch.decode(in);
    int flags = in.u32();
    in.skipVersioned(); // See requestId.
    in.skip(TRACE_BYTES);
    int incarnation = in.u32();
    Instant mtime = in.time();
    ObjectLocator locator = ObjectLocator.decode(in);
    ByteString name = in.byteString();
    List<OsdOp> ops = decodeOps(in, new Decoder(message.data(), "osd_op input"));
    OpTarget target = new OpTarget(pg, shard, hash, locator, name, in.u64());
    SnapContext snapContext = SnapContext.decode(in);
    return new OsdOpRequest(
            message.tid(), incarnation, in.u32(), epoch, flags, target, mtime, snapContext, ops)
        .retain();
  }

  private static List<OsdOp> decodeOps(Decoder in, Decoder data) {
    int count = in.u16();
    List<OsdOp> ops = new ArrayList<>(Math.min(count, in.remaining() / OsdOp.ENCODED_BYTES));
    for (int i = 0; i < count; i++) {
      ops.add(OsdOp.decode(in, data));
    }
    return ops;
  }

  @Override
  public String toString() {
    return "osd_op "
        + tid
        + " "
        + target.pg()
        + " "
        + target.name()
        + " "
        + ops.stream().limit(8).map(OsdOp::code).toList();
  }
}
