package io.lazuli.osd.simulation;

import io.lazuli.bluestore.Bytes;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.SnapContext;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** One request of a client: what it asks, what it means, and what came of it. */
final class Operation {
  /** What an operation does. */
  enum Kind {
    READ,
    WRITE,
    DELETE
  }

  final int id;
  final int object;
  final Kind kind;
  final StringBuilder description = new StringBuilder();

  /** Each attempt gets its own buffers. */
  final List<Function<ByteBufAllocator, OsdOp>> steps = new ArrayList<>();

  /** What a write does to the model, step by step. */
  final List<UnaryOperator<Contents>> effects = new ArrayList<>();

  int client;
  SnapContext context = SnapContext.NONE;

  /** The snapshot that it reads, or rolls back to first; or 0. */
  long snapshot;

  int readOffset;
  int readLength;

  /** Whether its last step is a stat, whose answer comes back with the write's. */
  boolean returnsSize;

  long invokedAt;
  long completedAt = Long.MAX_VALUE;
  int result;
  long version;
  long returnedSize;
  Contents seen = Contents.ABSENT;

  Operation(int id, int object, Kind kind) {
    this.id = id;
    this.object = object;
    this.kind = kind;
  }

  boolean isComplete() {
    return completedAt != Long.MAX_VALUE;
  }

  /** Whether it changed its object. Any error means that it did not. */
  boolean tookEffect() {
    return kind != Kind.READ && result >= 0;
  }

  /** Whether it says something about its object without changing it. */
  boolean isObservation() {
    return result == Errno.ENOENT.result() || (kind == Kind.READ && result >= 0);
  }

  void complete(OsdOpReply reply, long now) {
    completedAt = now;
    result = reply.result();
    version = reply.objectVersion();
    List<OpResult> results = reply.results();
    if (result >= 0 && returnsSize) {
      returnedSize = decoder(results.get(results.size() - 1)).u64();
    } else if (result >= 0 && kind == Kind.READ) {
      seen =
          new Contents(
              Bytes.wrap(ByteBufUtil.getBytes(results.get(0).output())),
              new TreeMap<>(decoder(results.get(1)).map(in -> in.string(), in -> in.string())),
              results.get(2).output().getInt(results.get(2).output().readerIndex()));
    }
  }

  private static Decoder decoder(OpResult result) {
    return new Decoder(result.output().slice(), "a step's output");
  }

  @Override
  public String toString() {
    return "#%d client.%d o%d %s%s snap %d/%d [%.3f, %.3f] = %d v%d %s"
        .formatted(
            id,
            client,
            object,
            kind,
            description,
            snapshot,
            context.sequence(),
            invokedAt / 1e6,
            completedAt / 1e6,
            result,
            version,
            kind == Kind.READ ? seen : "");
  }
}
