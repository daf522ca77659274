package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.Placement;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.step.Request;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A request that is not yet answered. What changes is guarded by the dispatcher's lock. */
final class Pending {
  final Request request;
  final long bytes;
  final @Nullable Tether tether;
  final CompletableFuture<Long> future = new CompletableFuture<>();
  final long startNanos = System.nanoTime();

  long tid;
  int attempt = -1;
  boolean primaryOnly;
  @Nullable Route route;
  @Nullable Hold hold;
  int osd = Placement.NO_PRIMARY;
  Epoch sentIn = Epoch.ZERO;

  Pending(Request request, @Nullable Tether tether) {
    this.request = request;
    this.bytes = request.bytes();
    this.tether = tether;
    this.primaryOnly = !request.mayUseReplica();
  }

  boolean isOverdue(long nowNanos) {
    return !request.timeout().isZero()
        && (nowNanos - startNanos) / 1_000_000 >= request.timeout().toMillis();
  }

  RadosException timedOut() {
    String waited =
        "gave up after "
            + request.timeout().toMillis() / 1000.0
            + " s"
            + (route == null ? "" : " in PG " + route.pg())
            + ": ";
    return hold == null
        ? request.failure(Errno.ETIMEDOUT, waited + "osd." + osd + " did not answer")
        : request.failure(attempt < 0 ? hold.errno : Errno.ETIMEDOUT, waited + hold.reason);
  }
}
