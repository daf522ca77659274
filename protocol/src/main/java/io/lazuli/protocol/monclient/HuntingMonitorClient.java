package io.lazuli.protocol.monclient;

import io.lazuli.protocol.auth.ClientAuthenticator;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.cephx.Wallet;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.DaemonCommand;
import io.lazuli.protocol.command.DaemonCommandReply;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.command.MonCommandReply;
import io.lazuli.protocol.command.Ping;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.map.MonMap;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.mon.GetPoolStats;
import io.lazuli.protocol.mon.GetPoolStatsReply;
import io.lazuli.protocol.mon.GetVersion;
import io.lazuli.protocol.mon.GetVersionReply;
import io.lazuli.protocol.mon.LogAck;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.PoolOpReply;
import io.lazuli.protocol.mon.PoolUsage;
import io.lazuli.protocol.mon.Statfs;
import io.lazuli.protocol.mon.StatfsReply;
import io.lazuli.protocol.mon.Subscribe;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The {@link MonitorClient}: it hands every call to the thread of its {@link MonitorSession}. */
public final class HuntingMonitorClient implements MonitorClient {
  private final Messenger messenger;
  private final EntityName name;
  private final Duration silenceTimeout;
  private final Wallet wallet;
  private final MonitorSession session;

  /**
   * A client of the monitors that {@code config} names. Reads the key and looks host names up.
   *
   * @throws ConfigException if no monitor is named, or a setting is bad
   */
  public HuntingMonitorClient(Messenger messenger, Config config) {
    this(messenger, config, InstantSource.system());
  }

  /** The same, with the clock by which tickets are renewed and checked. */
  public HuntingMonitorClient(Messenger messenger, Config config, InstantSource clock) {
    boolean isOsd = messenger.type() == EntityType.OSD;
    this.messenger = messenger;
    this.name = config.name();
    this.silenceTimeout = config.get(ProtocolSettings.MON_CLIENT_PING_TIMEOUT);
    this.wallet = new Wallet(config, isOsd, clock);
    this.session = new MonitorSession(messenger, config, wallet, isOsd);
  }

  @Override
  public <M extends Message> void on(MessageType<M> type, Consumer<M> handler) {
    @SuppressWarnings("unchecked") // The session looks handlers up by the type of the message.
    Consumer<Message> anyMessage = (Consumer<Message>) handler;
    run(() -> session.handlers.put(type, anyMessage));
  }

  @Override
  public void onSession(Runnable task) {
    run(() -> session.sessionTasks.add(task));
  }

  @Override
  public CompletableFuture<Void> start() {
    if (!run(session::start)) {
      session.started.completeExceptionally(shutDown());
    }
    return session.started.copy();
  }

  @Override
  public MonMap monMap() {
    MonMap map = session.monMap();
    if (map == null) {
      throw new IllegalStateException("no monitor has answered yet");
    }
    return map;
  }

  @Override
  public long globalId() {
    return wallet.globalId();
  }

  @Override
  public boolean hasSession() {
    return session.usable() != null;
  }

  @Override
  public void subscribe(String what, long start, boolean once) {
    run(
        () ->
            session
                .subscriptions
                .add(what, new Subscribe.Interest(start, once))
                .ifPresent(this::sendNow));
  }

  @Override
  public void delivered(String what, long version) {
    run(() -> session.subscriptions.delivered(what, version));
  }

  @Override
  public void unsubscribe(String what) {
    run(() -> session.subscriptions.remove(what));
  }

  @Override
  public void send(Message message) {
    sendNow(message);
  }

  @Override
  public CompletableFuture<CommandResult> command(String json, ByteString input) {
    return request(
        (tid, fsid) -> new MonCommand(tid, fsid, List.of(json), input),
        MonCommandReply.class,
        MonCommandReply::result);
  }

  @Override
  public CompletableFuture<CommandResult> tell(String monitor, String json, ByteString input) {
    Message request = new DaemonCommand(1, monMap().fsid(), List.of(json), input);
    return call(monitor, request, DaemonCommandReply.TYPE, DaemonCommandReply.class)
        .thenApply(DaemonCommandReply::result);
  }

  @Override
  public CompletableFuture<String> ping(String monitor) {
    return call(monitor, Ping.REQUEST, Ping.TYPE, Ping.class).thenApply(Ping::report);
  }

  @Override
  public CompletableFuture<PoolOpReply> poolOp(
      PoolOp.Kind kind, long pool, String poolOrSnapshot, long snapshot, int crushRule) {
    return request(
        (tid, fsid) -> new PoolOp(tid, fsid, kind, pool, poolOrSnapshot, snapshot, crushRule),
        PoolOpReply.class,
        reply -> reply);
  }

  @Override
  public CompletableFuture<StatfsReply> statfs(Optional<Long> pool) {
    return request((tid, fsid) -> new Statfs(tid, fsid, pool), StatfsReply.class, reply -> reply);
  }

  @Override
  public CompletableFuture<Map<String, PoolUsage>> poolUsage(List<String> pools) {
    List<String> names = List.copyOf(pools);
    return request(
        (tid, fsid) -> new GetPoolStats(tid, fsid, names),
        GetPoolStatsReply.class,
        GetPoolStatsReply::pools);
  }

  @Override
  public CompletableFuture<GetVersionReply> version(String what) {
    return request((tid, fsid) -> new GetVersion(tid, what), GetVersionReply.class, reply -> reply);
  }

  /** The tid serves as the entry's sequence number, which the acknowledgement repeats. */
  @Override
  @SuppressWarnings("NullAway") // A future of Void completes with null.
  public CompletableFuture<Void> log(LogEntry.Level level, String text) {
    Instant time = Instant.now();
    return request(
        (tid, fsid) -> {
          LogEntry entry =
              new LogEntry(
                  name,
                  EntityId.client(globalId()),
                  messenger.address(),
                  time,
                  tid,
                  level,
                  "cluster",
                  text);
          return new LogMessage(fsid, 0, List.of(entry));
        },
        LogAck.class,
        ack -> null);
  }

  @Override
  public ClientAuthenticator authenticator() {
    return wallet;
  }

  @Override
  public ServerAuthenticator serviceAuthenticator() {
    return wallet.serviceAuthenticator();
  }

  @Override
  public void close() {
    run(() -> session.close(shutDown()));
  }

  private void sendNow(Message message) {
    Connection connection = session.current();
    if (connection == null) {
      message.release();
    } else {
      connection.send(message);
    }
  }

  private <R extends Message, T> CompletableFuture<T> request(
      PendingRequests.Request request, Class<R> replyType, Function<R, T> result) {
    CompletableFuture<T> future = new CompletableFuture<>();
    boolean isQueued =
        run(
            () -> {
              ErrnoException closed = session.closedBecause();
              if (closed != null) {
                future.completeExceptionally(closed);
                return;
              }
              long tid = session.requests.add(request, replyType, result, future);
              var unused =
                  future.whenComplete((answer, failure) -> run(() -> session.requests.remove(tid)));
              if (hasSession()) {
                sendNow(request.make(tid, monMap().fsid()));
              }
            });
    return isQueued ? future : CompletableFuture.failedFuture(shutDown());
  }

  private <R extends Message> CompletableFuture<R> call(
      String monitor, Message request, MessageType<R> replyType, Class<R> replyClass) {
    List<MonMap.Member> members = monMap().members();
    return IntStream.range(0, members.size())
        .filter(
            rank ->
                monitor.equals(members.get(rank).name())
                    || (monMap().member(monitor).isEmpty()
                        && monitor.equals(Integer.toString(rank))))
        .mapToObj(rank -> new DirectCall<>(members.get(rank), replyType, replyClass))
        .findFirst()
        .map(call -> call.send(messenger, wallet, request, silenceTimeout))
        .orElseGet(
            () ->
                CompletableFuture.failedFuture(
                    new ErrnoException(
                        Errno.ENOENT,
                        "there is no monitor '" + ByteString.printable(monitor) + "'")));
  }

  /** False if the messenger has been closed. */
  private boolean run(Runnable task) {
    try {
      messenger.scheduler().execute(task);
      return true;
    } catch (RejectedExecutionException stopped) {
      return false;
    }
  }

  private static ErrnoException shutDown() {
    return new ErrnoException(Errno.ESHUTDOWN, "the connection to the monitors has been closed");
  }
}
