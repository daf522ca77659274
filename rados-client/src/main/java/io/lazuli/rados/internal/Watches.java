package io.lazuli.rados.internal;

import io.lazuli.protocol.op.OpFlags;
import io.lazuli.protocol.op.WatchEvent;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.dispatch.RequestDispatcher;
import io.lazuli.rados.internal.dispatch.Tether;
import io.lazuli.rados.internal.step.Request;
import io.lazuli.rados.internal.step.Scope;
import io.lazuli.rados.internal.step.Step;
import io.lazuli.rados.internal.step.WatchSteps;
import io.lazuli.rados.internal.step.Wire;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.rados.watch.Notification;
import io.lazuli.rados.watch.Watch;
import io.lazuli.rados.watch.WatchListener;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A client's watches: pings them, moves them after a failure, and restores those that lapse. */
public final class Watches {
  private static final long PING_SECONDS = 5;
  private static final Duration UNWATCH_TIME = Duration.ofSeconds(5);

  private final RequestDispatcher dispatcher;
  private final Callbacks callbacks;
  private final Map<Long, ActiveWatch> watches = new ConcurrentHashMap<>();
  private final AtomicLong lastCookie = new AtomicLong();
  private final Future<?> pings;

  Watches(RequestDispatcher dispatcher, ScheduledExecutorService timers, Callbacks callbacks) {
    this.dispatcher = dispatcher;
    this.callbacks = callbacks;
    this.pings =
        timers.scheduleWithFixedDelay(this::ping, PING_SECONDS, PING_SECONDS, TimeUnit.SECONDS);
  }

  public CompletableFuture<Watch> watch(Scope scope, String object, WatchListener listener) {
    ActiveWatch watch = new ActiveWatch(scope.withSnapshot(ObjectClone.HEAD), object, listener);
    watches.put(watch.cookie, watch);
    return watch.start();
  }

  void received(WatchEvent event) {
    ActiveWatch watch = watches.get(event.cookie());
    if (watch != null && event.kind() == WatchEvent.Kind.NOTIFY) {
      watch.deliver(event);
    } else if (watch != null && event.kind() == WatchEvent.Kind.DISCONNECT) {
      watch.broken();
    }
  }

  void close() {
    pings.cancel(false);
    watches.clear();
  }

  private void ping() {
    watches.values().forEach(ActiveWatch::ping);
  }

  /** Has one request in flight at most; a break that comes meanwhile is seen to after it. */
  private final class ActiveWatch implements Watch, Tether {
    private final long cookie = lastCookie.incrementAndGet();
    private final Executor sequence = callbacks.newSequence();
    private final Scope scope;
    private final String object;
    private final WatchListener listener;
    private int generation;
    private boolean busy = true;
    private boolean mustReconnect;
    private boolean lost;

    ActiveWatch(Scope scope, String object, WatchListener listener) {
      this.scope = scope;
      this.object = object;
      this.listener = listener;
    }

    CompletableFuture<Watch> start() {
      return send(WatchSteps.watch(cookie, OpFlags.Watch.WATCH, 0), scope.timeout(), this)
          .whenComplete(
              (version, failure) -> {
                if (failure == null) {
                  finished(OpFlags.Watch.WATCH, null);
                } else {
                  watches.remove(cookie);
                }
              })
          .thenApply(version -> this);
    }

    @Override
    public long cookie() {
      return cookie;
    }

    @Override
    public synchronized void broken() {
      mustReconnect = true;
      ping();
    }

    @Override
    public void close() {
      CompletableFuture<Long> unwatched;
      synchronized (this) {
        if (watches.remove(cookie) == null) {
          return;
        }
        dispatcher.untether(this);
        unwatched =
            send(WatchSteps.watch(cookie, OpFlags.Watch.UNWATCH, generation), UNWATCH_TIME, null);
      }
      if (!RequestDispatcher.onNetworkThread()) {
        // If this fails, the OSD drops the watch when the pings stay away.
        unwatched.exceptionally(failure -> 0L).join();
      }
    }

    synchronized void ping() {
      if (busy || !watches.containsKey(cookie)) {
        return;
      }
      int kind =
          lost ? OpFlags.Watch.WATCH : mustReconnect ? OpFlags.Watch.RECONNECT : OpFlags.Watch.PING;
      boolean registers = kind != OpFlags.Watch.PING;
      busy = true;
      mustReconnect = false;
      generation += registers ? 1 : 0;
      var unused =
          send(WatchSteps.watch(cookie, kind, generation), Duration.ZERO, registers ? this : null)
              .whenComplete((version, failure) -> finished(kind, failure));
    }

    private synchronized void finished(int kind, @Nullable Throwable failure) {
      busy = false;
      if (!watches.containsKey(cookie)) {
        dispatcher.untether(this);
      } else if (failure == null) {
        if (lost) {
          lost = false;
          sequence.execute(listener::onRestored);
        }
        if (mustReconnect) {
          ping();
        }
      } else if (kind == OpFlags.Watch.PING) {
        broken();
      } else {
        failedToRegister(Deadlines.translate(failure));
      }
    }

    /** The first new try is made at once, and further ones with the pings. */
    private void failedToRegister(RadosException cause) {
      if (cause.errno() == Errno.ENOENT || cause.errno() == Errno.ESHUTDOWN) {
        watches.remove(cookie);
        dispatcher.untether(this);
      }
      if (!lost) {
        lost = true;
        sequence.execute(() -> listener.onLost(cause));
        ping();
      }
    }

    void deliver(WatchEvent event) {
      sequence.execute(
          () -> {
            Bytes reply = Bytes.EMPTY;
            try {
              if (watches.containsKey(cookie)) {
                reply =
                    listener.onNotify(
                        new Notification(event.notifier(), Wire.bytes(event.payload())));
              }
            } finally {
              var unused =
                  send(
                      WatchSteps.acknowledge(event.notifyId(), cookie, reply),
                      scope.timeout(),
                      null);
            }
          });
    }

    private CompletableFuture<Long> send(Step<?> step, Duration timeout, @Nullable Tether tether) {
      Request request =
          Request.forObject(
              scope.withTimeout(timeout),
              object,
              List.of(step),
              Set.of(OperationFlag.FULL_FORCE),
              null);
      return dispatcher.submitAtOnce(request, tether);
    }
  }
}
