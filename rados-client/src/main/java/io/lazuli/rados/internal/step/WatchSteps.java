package io.lazuli.rados.internal.step;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.watch.NotifyResult;
import io.lazuli.rados.watch.Watcher;
import io.lazuli.rados.watch.WatcherId;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The steps of watch and notify. */
public final class WatchSteps {
  private static final int NOTIFY_PROTOCOL = 1;

  private WatchSteps() {}

  /** {@code kind} is one of {@code OpFlags.Watch}. The OSD's default time-out applies. */
  public static Step<Void> watch(long cookie, int kind, int generation) {
    return Step.of(OsdOp.of(OpCode.WATCH, OpArguments.watch(cookie, kind, generation, 0)));
  }

  public static Step<Void> notifyWatchers(long cookie, int timeoutSeconds, Bytes payload) {
    ByteBuf input =
        Wire.encode(out -> Wire.writeBytes(out.u32(NOTIFY_PROTOCOL).u32(timeoutSeconds), payload));
    return Step.of(OsdOp.of(OpCode.NOTIFY, OpArguments.notify(cookie), input));
  }

  public static Step<Void> acknowledge(long notifyId, long cookie, Bytes reply) {
    ByteBuf input = Wire.encode(out -> Wire.writeBytes(out.u64(notifyId).u64(cookie), reply));
    return Step.of(OsdOp.of(OpCode.NOTIFY_ACK, OpArguments.NONE, input));
  }

  public static Step<List<Watcher>> listWatchers() {
    return Step.decoding(
        OsdOp.of(OpCode.LIST_WATCHERS),
        in -> in.versioned("watchers", 1, (body, version) -> body.list(WatchSteps::watcher)));
  }

  public static NotifyResult notifyResult(ByteString replies) {
    Decoder in = Decoder.of(replies.array(), "notify replies");
    return in.hasRemaining()
        ? new NotifyResult(
            in.map(WatchSteps::watcherId, Wire::readBytes), in.list(WatchSteps::watcherId))
        : new NotifyResult(Map.of(), List.of());
  }

  private static WatcherId watcherId(Decoder in) {
    return new WatcherId(in.u64(), in.u64());
  }

  private static Watcher watcher(Decoder in) {
    Decoder.Envelope envelope = in.begin("watcher", 2);
    WatcherId id = new WatcherId(EntityId.decode(in).number(), in.u64());
    Duration timeout = Duration.ofSeconds(in.u32());
    String address = Wire.address(EntityAddress.decode(in));
    in.end(envelope);
    return new Watcher(id, address, timeout);
  }
}
