package io.lazuli.osd.clients;

import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.ops.RequestClass;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A request from its admission to its end. Once routed, it belongs to its shard's thread. */
public final class ActiveRequest implements ClientRequest {
  private static final int MAX_DESCRIBED_STEPS = 8;

  private final ClientSession session;
  private final OsdOpRequest message;
  private final RequestClass kind;
  private final long cost;
  private final long arrivalNanos = System.nanoTime();
  private @Nullable Stage stage;
  private boolean hasEnded;
  private boolean isTurnedAway;
  private boolean isWrittenOff;

  // The links of RequestsInFlight, kept here so that tracking a request allocates nothing.
  @Nullable RequestsInFlight list;
  @Nullable ActiveRequest older;
  @Nullable ActiveRequest newer;
  boolean wasReportedSlow;

  ActiveRequest(ClientSession session, OsdOpRequest message, RequestClass kind, long cost) {
    this.session = session;
    this.message = message;
    this.kind = kind;
    this.cost = cost;
  }

  @Override
  public OsdOpRequest message() {
    return message;
  }

  @Override
  public RequestClass kind() {
    return kind;
  }

  @Override
  public ClientLink link() {
    return session;
  }

  @Override
  public void waitsFor(Stage newStage) {
    stage = newStage;
  }

  @Override
  public boolean isAbandoned() {
    return isTurnedAway || !session.isOpen();
  }

  @Override
  public void reply(OsdOpReply reply) {

    if (list != null) {
      meter(list, reply);
    }
    session.reply(reply, kind);
    end();
  }

  @Override
  public void drop() {
    session.shareMap();
    end();
  }

  /**
   * Refuses the request if its client is blocklisted. The shard asks at the last moment, so that a
   * request which was slow to change threads cannot follow one from the client's successor.
   */
  public boolean refuseIfFenced() {
    boolean isFenced = session.isFenced();
    if (isFenced) {
      reply(message.refuse(Errno.EBLOCKLISTED, session.map().epoch()));
    }
    return isFenced;
  }

  public Duration age(long nowNanos) {
    return Duration.ofNanos(nowNanos - arrivalNanos);
  }

  /** Such as "waiting for all copies to commit". */
  public String state() {
    return stage == null ? "running" : "waiting for " + stage.awaited();
  }

  @Override
  public String toString() {
    return "osd_op(%s %s %s [%s])"
        .formatted(
            message.requestId(session.id()),
            message.target().pg(),
            ByteString.printable(message.target().name().text()),
            message.ops().stream()
                .limit(MAX_DESCRIBED_STEPS)
                .map(op -> op.code().name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(",")));
  }

  ClientSession session() {
    return session;
  }

  long cost() {
    return cost;
  }

  /** The client will be made to send it again. */
  void turnAway() {
    isTurnedAway = true;
  }

  boolean isWrittenOff() {
    return isWrittenOff;
  }

  /** Gives its budget back, although its memory stays in use until it ends. */
  void writeOff() {
    isWrittenOff = true;
    session.release(cost);
  }

  private void meter(RequestsInFlight shard, OsdOpReply reply) {
    long bytes = 0;
    for (ByteBuf payload : kind.writes() ? message.data() : reply.data()) {
      bytes += payload.readableBytes();
    }
    (kind.writes() ? shard.writes() : shard.reads())
        .record(System.nanoTime() - arrivalNanos, bytes);
  }

  private void end() {
    if (hasEnded) {
      throw new IllegalStateException(this + " was ended twice");
    }
    hasEnded = true;
    if (list != null) {
      list.remove(this);
    }
    message.release();
    if (!isWrittenOff) {
      session.release(cost);
    }
  }
}
