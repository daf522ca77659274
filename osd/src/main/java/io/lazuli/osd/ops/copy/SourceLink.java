package io.lazuli.osd.ops.copy;

import static io.lazuli.protocol.encoding.Errno.EAGAIN;
import static io.lazuli.protocol.encoding.Errno.ENOENT;

import io.lazuli.osd.task.OpsHost;
import io.lazuli.osd.task.RemoteReader;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends reads to a source's primary, one at a time, and repeats each until it is answered. */
final class SourceLink {
  private static final Duration CHECK_PERIOD = Duration.ofMillis(250);
  private static final int CHECKS_BEFORE_REPEAT = 12;

  private final OpsHost host;
  private final RemoteReader reader;
  private final CopySource source;
  private @Nullable Read pending;

  SourceLink(OpsHost host, RemoteReader reader, CopySource source) {
    this.host = host;
    this.reader = reader;
    this.source = source;
  }

  /** The steps' input must need no release. The reply is released when the consumer returns. */
  void read(List<OsdOp> steps, Consumer<OsdOpReply> onReply) {
    pending = new Read(steps, onReply);
    pending.check();
  }

  void cancel() {
    pending = null;
  }

  private final class Read {
    private final List<OsdOp> steps;
    private final Consumer<OsdOpReply> onReply;
    private Epoch sentIn = Epoch.ZERO;
    private int checksSinceSent;

    Read(List<OsdOp> steps, Consumer<OsdOpReply> onReply) {
      this.steps = steps;
      this.onReply = onReply;
    }

    void check() {
      if (pending != this) {
        return;
      }
      OsdMap map = host.map();
      if (!map.epoch().equals(sentIn) || ++checksSinceSent >= CHECKS_BEFORE_REPEAT) {
        sentIn = map.epoch();
        checksSinceSent = 0;
        send(map);
      }
      host.schedule(CHECK_PERIOD, this::check);
    }

    private void send(OsdMap map) {
      int hash = source.hash();
      Optional<Pool> pool = map.pool(source.locator().pool());
      PgId pg = pool.map(found -> found.pgOf(hash)).orElse(host.pg());
      Placement placement = map.placement(pg);
      int shard =
          pool.filter(Pool::isErasure).isPresent() ? placement.primaryShard() : OpTarget.NO_SHARD;
      OpTarget target =
          new OpTarget(pg, shard, hash, source.locator(), source.name(), source.snapshot());
      // Two objects that copy each other must not wait for each other.
      int flags = RequestFlags.READ | RequestFlags.SKIP_RW_LOCKS;
      OsdOpRequest request =
          new OsdOpRequest(
              0, 0, 0, map.epoch(), flags, target, Instant.EPOCH, SnapContext.NONE, steps);
      if (pool.isEmpty()) {
        host.schedule(Duration.ZERO, () -> receive(request.refuse(ENOENT, map.epoch())));
      } else if (placement.hasPrimary()) {
        reader.send(placement.primary(), request.retain(), this::receive);
      }
    }

    private void receive(OsdOpReply reply) {
      try {
        if (pending == this && reply.result() != EAGAIN.result()) {
          pending = null;
          onReply.accept(reply);
        }
      } finally {
        reply.release();
      }
    }
  }
}
