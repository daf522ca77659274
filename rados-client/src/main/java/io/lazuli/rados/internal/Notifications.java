package io.lazuli.rados.internal;

import io.lazuli.protocol.op.WatchEvent;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.dispatch.RequestDispatcher;
import io.lazuli.rados.internal.dispatch.Tether;
import io.lazuli.rados.internal.step.Request;
import io.lazuli.rados.internal.step.Scope;
import io.lazuli.rados.internal.step.WatchSteps;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.rados.watch.NotifyResult;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** The notifications that wait for their watchers. One that an OSD forgets is sent again. */
public final class Notifications {
  private static final Duration LONGEST = Duration.ofDays(1);

  private final RequestDispatcher dispatcher;
  private final Map<Long, Notify> waiting = new ConcurrentHashMap<>();
  private final AtomicLong lastCookie = new AtomicLong();

  Notifications(RequestDispatcher dispatcher) {
    this.dispatcher = dispatcher;
  }

  public CompletableFuture<NotifyResult> send(
      Scope scope, String object, Bytes payload, Duration time) {
    if (time.toMillis() <= 0 || time.compareTo(LONGEST) > 0) {
      throw new IllegalArgumentException("watchers must get a time above zero and a day at most");
    }
    Notify notify =
        new Notify(
            scope.withSnapshot(ObjectClone.HEAD),
            object,
            payload,
            (int) time.plusMillis(999).toSeconds());
    waiting.put(notify.cookie, notify);
    notify.broken();
    Duration limit =
        scope.timeout().isZero() ? Duration.ZERO : scope.timeout().plusSeconds(notify.seconds);
    return Deadlines.within(
            notify.completion, limit, "the OSD of " + scope.poolName() + "/" + object)
        .whenComplete(
            (event, failure) -> {
              waiting.remove(notify.cookie);
              dispatcher.untether(notify);
            })
        .thenApply(Notifications::resultOf);
  }

  void received(WatchEvent event) {
    Notify notify = waiting.get(event.cookie());
    if (notify != null && event.kind() == WatchEvent.Kind.NOTIFY_COMPLETE) {
      notify.completion.complete(event);
    }
  }

  void close(RadosException cause) {
    waiting.values().forEach(notify -> notify.completion.completeExceptionally(cause));
  }

  private static NotifyResult resultOf(WatchEvent event) {
    Errno errno = Errno.of(event.result());
    if (event.result() < 0 && errno != Errno.ETIMEDOUT) {
      throw RadosException.of(event.result(), "the notification failed: " + errno.description());
    }
    return WatchSteps.notifyResult(event.replies());
  }

  private final class Notify implements Tether {
    private final long cookie = lastCookie.incrementAndGet();
    private final CompletableFuture<WatchEvent> completion = new CompletableFuture<>();
    private final Scope scope;
    private final String object;
    private final Bytes payload;
    private final int seconds;

    Notify(Scope scope, String object, Bytes payload, int seconds) {
      this.scope = scope;
      this.object = object;
      this.payload = payload;
      this.seconds = seconds;
    }

    @Override
    public void broken() {
      if (completion.isDone()) {
        return;
      }
      Request request =
          Request.forObject(scope, object, WatchSteps.notifyWatchers(cookie, seconds, payload));
      var unused =
          dispatcher
              .submitAtOnce(request, this)
              .whenComplete(
                  (version, failure) -> {
                    if (failure != null) {
                      completion.completeExceptionally(failure);
                    } else if (completion.isDone()) {
                      // With no watchers, the completion overtakes the reply.
                      dispatcher.untether(this);
                    }
                  });
    }
  }
}
