package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The newest OSD map that a monitor or an OSD has sent. Thread-safe. */
public final class MapTracker {
  private record Waiter(Epoch epoch, CompletableFuture<OsdMap> future) {}

  private final MonitorClient monitors;
  private final List<Waiter> waiters = new ArrayList<>();
  private Consumer<OsdMap> listener = map -> {};
  private volatile @Nullable OsdMap current;
  private final CompletableFuture<RadosException> ended = new CompletableFuture<>();

  public MapTracker(MonitorClient monitors) {
    this.monitors = monitors;
    monitors.on(OsdMapMessage.TYPE, this::received);
    monitors.subscribe(Subscribe.OSDMAP, 0, false);
  }

  /** Passes on the present map and each later one, in order, before any waiter hears of it. */
  synchronized void follow(Consumer<OsdMap> follower) {
    listener = follower;
    follower.accept(current());
  }

  /** Only after a first map has arrived. */
  public OsdMap current() {
    OsdMap map = current;
    if (map == null) {
      throw new IllegalStateException("no OSD map has arrived yet");
    }
    return map;
  }

  /** Completes with a map of at least this epoch. */
  public synchronized CompletableFuture<OsdMap> reach(Epoch epoch) {
    OsdMap map = current;
    if (map != null && map.epoch().isAtLeast(epoch)) {
      return CompletableFuture.completedFuture(map);
    }
    if (ended.isDone()) {
      return CompletableFuture.failedFuture(ended.join());
    }
    Waiter waiter = new Waiter(epoch, new CompletableFuture<>());
    waiters.add(waiter);
    return waiter.future();
  }

  /** Completes, with the reason, when no more maps will come. */
  CompletableFuture<RadosException> ended() {
    return ended;
  }

  public void close(RadosException cause) {
    ended.complete(cause);
    List<Waiter> waiting;
    synchronized (this) {
      waiting = List.copyOf(waiters);
      waiters.clear();
    }
    waiting.forEach(waiter -> waiter.future().completeExceptionally(cause));
  }

  /** A client that cannot follow the maps would misdirect its requests, and wait in vain. */
  void received(OsdMapMessage message) {
    try {
      advance(message);
    } catch (DecodeException e) {
      close(RadosException.of(Errno.EOPNOTSUPP, "cannot use the cluster's map: " + e.getMessage()));
    }
  }

  private void advance(OsdMapMessage message) {
    List<Waiter> served;
    OsdMap map;
    synchronized (this) {
      for (OsdMapMessage.Step step : message.advance(current)) {
        current = step.map();
        listener.accept(step.map());
      }
      map = current;
      if (map == null) {
        return;
      }
      Epoch reached = map.epoch();
      monitors.delivered(Subscribe.OSDMAP, reached.value());
      if (message.newest().isAfter(reached)) {
        monitors.subscribe(Subscribe.OSDMAP, reached.next().value(), false);
      }
      served = waiters.stream().filter(waiter -> reached.isAtLeast(waiter.epoch())).toList();
      waiters.removeIf(waiter -> reached.isAtLeast(waiter.epoch()));
    }
    for (Waiter waiter : served) {
      waiter.future().complete(map);
    }
  }
}
