package io.lazuli.monitor.session;

import io.lazuli.protocol.auth.AuthMethod;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.entity.EntityType;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;

/**
 * Lets clients in late while this monitor has no quorum. A stock client dials several monitors at
 * once and stays with the first to answer, which would often be this one, having nothing to do.
 */
record YieldingAuthenticator(
    ServerAuthenticator authority,
    LongFunction<Duration> delayByGlobalId,
    ScheduledExecutorService timer)
    implements ServerAuthenticator {
  @Override
  public List<AuthMethod> methods(EntityType peerType) {
    return authority.methods(peerType);
  }

  @Override
  public Handshake begin(AuthMethod method) {
    Handshake handshake = authority.begin(method);
    return payload -> handshake.next(payload).thenCompose(this::whenDue);
  }

  private CompletableFuture<Step> whenDue(Step step) {
    Duration delay =
        step instanceof Accepted accepted
            ? delayByGlobalId.apply(accepted.identity().globalId())
            : Duration.ZERO;
    if (delay.isZero()) {
      return CompletableFuture.completedFuture(step);
    }
    CompletableFuture<Step> late = new CompletableFuture<>();
    var unused = timer.schedule(() -> late.complete(step), delay.toMillis(), TimeUnit.MILLISECONDS);
    return late;
  }
}
