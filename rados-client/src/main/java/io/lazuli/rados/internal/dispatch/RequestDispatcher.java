package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.op.Backoff;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.WatchEvent;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.step.Request;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Joins the table of requests to callers, connections and the clock. It ends when the maps do.
 * Thread-safe.
 */
public final class RequestDispatcher {
  private static final MessageTypes FROM_OSDS =
      MessageTypes.of(OsdOpReply.TYPE, WatchEvent.TYPE, OsdMapMessage.TYPE, Backoff.TYPE);
  private static final long TICK_MILLIS = 200;
  private static final Duration SLOW = Duration.ofSeconds(1);
  private static final Duration SILENCE = Duration.ofSeconds(30);

  /** A whole object with its metadata, and below the size at which an OSD drops a connection. */
  private static final long MAX_INPUT_BYTES = 144L << 20;

  private final Messenger messenger;
  private final MonitorClient monitors;
  private final MapTracker maps;
  private final Budget budget;
  private final RequestTable table;
  private final PlacementCheck placementCheck;
  private final Future<?> ticks;
  private volatile Consumer<WatchEvent> watchEvents = event -> {};
  private volatile boolean clusterIsLazuli;

  public RequestDispatcher(
      Messenger messenger, MonitorClient monitors, MapTracker maps, Budget budget) {
    this.messenger = messenger;
    this.monitors = monitors;
    this.maps = maps;
    this.budget = budget;
    this.table = new RequestTable(maps.current(), new TableEffects());
    this.placementCheck = new PlacementCheck(monitors, table);
    maps.follow(table::advance);
    ticks =
        messenger
            .scheduler()
            .scheduleWithFixedDelay(this::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    var unused = maps.ended().thenRun(this::close);
  }

  /** Whether this is one of Netty's threads, which must never wait. */
  public static boolean onNetworkThread() {
    return Thread.currentThread() instanceof FastThreadLocalThread;
  }

  public void onWatchEvent(Consumer<WatchEvent> listener) {
    watchEvents = listener;
  }

  /** Takes the request over, after waiting for room. The future gives the object's version. */
  public CompletableFuture<Long> submit(Request request) {
    return start(request, null, !onNetworkThread());
  }

  /** Starts a request that keeps a watch or notify alive, and so must not wait for room. */
  public CompletableFuture<Long> submitAtOnce(Request request, @Nullable Tether tether) {
    return start(request, tether, false);
  }

  public void untether(Tether tether) {
    table.untether(tether);
  }

  public CompletableFuture<Void> whenReady() {
    return budget.whenReady();
  }

  private void close() {
    ticks.cancel(false);
    table.close().forEach(this::failAsClosed);
  }

  private CompletableFuture<Long> start(Request request, @Nullable Tether tether, boolean mayWait) {
    Optional<RadosException> refusal = request.refusal(MAX_INPUT_BYTES);
    if (refusal.isEmpty()) {
      Pending pending = new Pending(request, tether);
      try {
        budget.take(pending.bytes, mayWait);
        if (!table.add(pending)) {
          failAsClosed(pending);
        }
        return pending.future;
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        refusal = Optional.of(request.failure(Errno.EINTR, "interrupted before it was sent"));
      }
    }
    request.releaseInput();
    return CompletableFuture.failedFuture(refusal.get());
  }

  private void failAsClosed(Pending pending) {
    RadosException cause = maps.ended().join();
    finish(pending, 0, pending.request.failure(cause.errno(), String.valueOf(cause.getMessage())));
  }

  private void finish(Pending pending, long version, @Nullable RadosException failure) {
    pending.request.releaseInput();
    budget.giveBack(pending.bytes);
    if (failure != null) {
      pending.future.completeExceptionally(failure);
    } else if (!pending.future.complete(version)) {
      pending.request.discardOutput();
    }
  }

  private void tick() {
    Set<PgId> slow = table.expire(SLOW);
    if (!clusterIsLazuli) {
      placementCheck.check(slow);
    }
  }

  /** Callers' code runs on an I/O thread, once the table's lock is released. */
  private final class TableEffects implements RequestTable.Effects {
    @Override
    public Connection dial(OsdLink link) {
      Connection connection =
          messenger.connect(
              EntityType.OSD, link.address, monitors.authenticator(), new LinkEvents(link));
      connection.keepAlive(SILENCE);
      return connection;
    }

    @Override
    public void fail(Pending pending, RadosException cause) {
      messenger.scheduler().execute(() -> finish(pending, 0, cause));
    }

    @Override
    public void broken(Tether tether) {
      messenger.scheduler().execute(tether::broken);
    }
  }

  private final class LinkEvents implements Dispatcher {
    private final OsdLink link;

    LinkEvents(OsdLink link) {
      this.link = link;
    }

    @Override
    public MessageTypes messageTypes(Peer peer) {
      clusterIsLazuli = peer.lazuli();
      return FROM_OSDS;
    }

    @Override
    public void received(Connection connection, Message message) {
      try {
        if (message instanceof OsdOpReply reply) {
          Pending pending = table.answered(link, reply);
          if (pending != null) {
            finish(pending, reply.objectVersion(), pending.request.accept(reply).orElse(null));
          }
        } else if (message instanceof WatchEvent event) {
          watchEvents.accept(event);
        } else if (message instanceof OsdMapMessage map) {
          maps.received(map);
        } else if (message instanceof Backoff backoff) {
          table.backoff(link, backoff);
        }
      } finally {
        message.release();
      }
    }

    @Override
    public void closed(Connection connection, CloseReason reason) {
      Optional<Duration> pause = table.disconnected(link, reason);
      if (pause.isPresent()) {
        var unused =
            messenger
                .scheduler()
                .schedule(() -> table.redial(link), pause.get().toMillis(), TimeUnit.MILLISECONDS);
      }
    }
  }
}
