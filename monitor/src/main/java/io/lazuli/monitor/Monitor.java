package io.lazuli.monitor;

import io.lazuli.monitor.command.Arguments;
import io.lazuli.monitor.command.CommandTable;
import io.lazuli.monitor.consensus.Consensus;
import io.lazuli.monitor.consensus.Quorum;
import io.lazuli.monitor.leader.Commands;
import io.lazuli.monitor.leader.Leader;
import io.lazuli.monitor.leader.MonitorNotice;
import io.lazuli.monitor.leader.Request;
import io.lazuli.monitor.leader.Threads;
import io.lazuli.monitor.leader.Views;
import io.lazuli.monitor.session.MonitorKeys;
import io.lazuli.monitor.session.Sessions;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.store.GlobalIds;
import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.caps.MonCaps;
import io.lazuli.protocol.cephx.TicketAuthority;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.command.MonCommandReply;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.config.Setting;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.manager.ManagerMap;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.mon.GetVersion;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running monitor: it assembles the parts, and starts and stops them in order. */
public final class Monitor implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Monitor.class);

  private static final Duration CATCH_UP_PATIENCE = Duration.ofSeconds(5);
  private static final Duration CATCH_UP_POLL = Duration.ofMillis(25);

  private final Config config;
  private final MonitorStore store;
  private final GlobalIds ids;
  private final Consensus consensus;
  private final CommandTable commands;
  private final Leader leader;
  private final TicketAuthority authority;
  private final Sessions sessions;
  private final ScheduledThreadPoolExecutor diskThread = Threads.scheduler("monitor-disk", 1);
  private final List<Messenger> messengers = new ArrayList<>();
  private final CompletableFuture<Void> serving = new CompletableFuture<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final AtomicBoolean isClosing = new AtomicBoolean();
  private volatile boolean hasBeenMember;

  /** One monitor's state, for its metrics. The term grows with every election. */
  public record Figures(
      int sessions, long term, boolean hasLeader, boolean isLeader, long stateVersion) {}

  private Monitor(Config config, MonitorStore store, Collection<Setting<?>> otherSettings)
      throws IOException {
    this.config = config;
    this.store = store;
    this.ids = new GlobalIds(store, diskThread, this::askForIdRange);
    this.consensus =
        new Consensus(store, config.get(MonitorSettings.MON_SNAPSHOT_INTERVAL), new Events());
    this.commands = Commands.table(otherSettings);
    Views views = new Views(consensus, config);
    this.leader = new Leader(store, consensus, views, commands);
    this.authority =
        new TicketAuthority(
            config, new MonitorKeys(consensus::state, ids::next), Clock.systemUTC());
    this.sessions = new Sessions(consensus, leader, views, commands, authority);
  }

  /**
   * Starts the monitor whose store is at {@code mon_data}. It does not wait for a quorum.
   *
   * @param otherSettings those of other daemons, so that {@code ceph config set} can check them
   * @throws IOException naming the cause, if the store or a port cannot be used
   */
  public static Monitor start(Config config, Collection<Setting<?>> otherSettings)
      throws IOException {
    MonitorSettings.ALL.forEach(config::get);
    MonitorStore store = MonitorStore.open(Path.of(config.get(MonitorSettings.MON_DATA)));
    String fsid = config.get(ProtocolSettings.FSID);
    if (!store.self().name().equals(config.name().id())
        || !(fsid.isEmpty() || fsid.equalsIgnoreCase(store.fsid().toString()))) {
      throw new IOException(
          "%s is the store of mon.%s in cluster %s; check mon_data and fsid"
              .formatted(store.folder(), store.self().name(), store.fsid()));
    }
    requireFree(store.self().socket());
    requireFree(store.self().raftAddress().socket());
    Monitor monitor = new Monitor(config, store.readyToStart(), otherSettings);
    try {
      monitor.consensus.start();
    } catch (IOException e) {
      monitor.close();
      throw e;
    }
    monitor.leader.start();
    monitor.sessions.start();
    var unused =
        monitor.diskThread.scheduleWithFixedDelay(monitor::stopIfRemoved, 1, 1, TimeUnit.SECONDS);
    monitor.listenOnceCurrent(System.nanoTime() + CATCH_UP_PATIENCE.toNanos());
    return monitor;
  }

  /**
   * Completes when clients can connect: once this monitor has caught up, or has found no quorum.
   */
  public CompletableFuture<Void> serving() {
    return serving.copy();
  }

  /**
   * Completes when the monitor has stopped: normally if closed or removed, otherwise with the
   * cause.
   */
  public CompletableFuture<Void> ended() {
    return ended.copy();
  }

  /**
   * Runs a command, given as JSON, for code in this process and with all capabilities. The future
   * fails if there is no leader.
   */
  public CompletableFuture<CommandResult> run(String json) {
    Arguments args = Arguments.parse(json, ByteString.EMPTY);
    commands.find(args).check(args, MonCaps.ALL);
    return leader
        .ask(
            new Request(
                config.name(), new MonCommand(0, store.fsid(), List.of(json), ByteString.EMPTY)))
        .thenApply(answer -> ((MonCommandReply) answer.messages().get(0)).result());
  }

  /** What this monitor knows of itself. Any thread may ask, with or without a quorum. */
  public Figures figures() {
    Quorum quorum = consensus.quorum();
    return new Figures(
        sessions.count(),
        quorum.term(),
        quorum.leader().isPresent(),
        quorum.isLeader(),
        consensus.state().version());
  }

  @Override
  public void close() {
    stop(null);
  }

  private void stop(@Nullable IOException cause) {
    if (!isClosing.compareAndSet(false, true)) {
      var unused = ended.exceptionally(failure -> null).join();
      return;
    }
    Threads.stop(diskThread);
    messengers.forEach(Messenger::close);
    sessions.close();
    leader.close();
    try {
      consensus.close();
    } catch (IOException e) {
      LOG.warn("Raft did not stop cleanly", e);
    }
    serving.completeExceptionally(
        cause != null ? cause : new IOException("the monitor has stopped"));
    if (cause == null) {
      ended.complete(null);
    } else {
      ended.completeExceptionally(cause);
    }
  }

  /** For threads that {@link #stop} would wait for. */
  private void stopInBackground(@Nullable IOException cause) {
    if (!isClosing.get()) {
      new Thread(() -> stop(cause), "monitor-stop").start();
    }
  }

  /**
   * An old state would refuse new keys and accept removed ones, so clients are let in only when it
   * is the leader's. Without a quorum they are let in late, to be told so.
   */
  private void listenOnceCurrent(long deadlineNanos) {
    var unused =
        leader
            .ask(new Request(EntityName.MONITORS, new GetVersion(0, Subscribe.OSDMAP)))
            .whenCompleteAsync(
                (answer, failure) -> {
                  ClusterState state = consensus.state();
                  boolean isCurrent =
                      answer != null
                          ? state.version() >= answer.stateVersion()
                          : System.nanoTime() - deadlineNanos > 0;
                  if (state.isFounded() && isCurrent) {
                    listen();
                  } else {
                    var unusedRetry =
                        diskThread.schedule(
                            () -> listenOnceCurrent(deadlineNanos),
                            CATCH_UP_POLL.toMillis(),
                            TimeUnit.MILLISECONDS);
                  }
                },
                diskThread);
  }

  private void listen() {
    try {
      int rank = Math.max(0, consensus.state().roster().names().indexOf(store.self().name()));
      InetSocketAddress managerSocket =
          new InetSocketAddress(
              store.self().socket().getAddress(), config.get(MonitorSettings.MON_MANAGER_PORT));
      EntityAddress manager =
          listen(
              new EntityId(EntityType.MGR, rank),
              managerSocket,
              authority.serviceAuthenticator(EntityType.MGR),
              sessions.asManager());
      sessions.announce(new ManagerMap(store.self().name(), manager));
      LOG.info(
          "mon.{} serves at {}",
          store.self().name(),
          listen(
              EntityId.mon(rank),
              store.self().socket(),
              sessions.authenticator(),
              sessions.asMonitor()));
      // Without a range of ids, it could not let a client in later to say that the quorum is lost.
      var unused = ids.next();
      hasBeenMember = isMember();
      serving.complete(null);
    } catch (IOException e) {
      stopInBackground(e);
    }
  }

  private EntityAddress listen(
      EntityId self,
      InetSocketAddress socket,
      ServerAuthenticator authenticator,
      Dispatcher dispatcher)
      throws IOException {
    Messenger messenger = Msgr2Messenger.forDaemon(config, self);
    messengers.add(messenger);
    return messenger.bind(socket, authenticator, dispatcher);
  }

  private boolean isMember() {
    return consensus.state().roster().member(store.self().name()).isPresent();
  }

  /** Ratis stops a removed follower, but lets a leader that removed itself idle on. */
  private void stopIfRemoved() {
    if (hasBeenMember
        && !isMember()
        && !consensus.voters().contains(store.self().name())
        && consensus.quorum().leader().isEmpty()) {
      LOG.info("mon.{} was removed, and stops", store.self().name());
      stopInBackground(null);
    }
  }

  private CompletableFuture<Long> askForIdRange() {
    return leader
        .ask(
            new Request(
                EntityName.MONITORS, new MonitorNotice(MonitorNotice.Kind.GLOBAL_ID_RANGE, 0)))
        .thenApply(answer -> ((MonitorNotice) answer.messages().get(0)).number());
  }

  /** Ports are bound later and by others, but a busy one should fail the start in one line. */
  private static void requireFree(InetSocketAddress address) throws IOException {
    try (ServerSocket socket = new ServerSocket()) {
      socket.setReuseAddress(true);
      socket.bind(address);
    } catch (IOException e) {
      throw new IOException(
          "cannot listen at " + EntityAddress.of(address, 0).socketText() + ": " + e.getMessage(),
          e);
    }
  }

  private final class Events implements Consensus.Listener {
    @Override
    public void changed() {
      leader.wakeUp();
      sessions.stateChanged();
      if (serving.isDone() && isMember()) {
        hasBeenMember = true;
      }
    }

    @Override
    public CompletableFuture<byte[]> forwarded(byte[] request) {
      return leader.answerForwarded(request);
    }

    @Override
    public void failed(IOException cause) {
      stopInBackground(cause);
    }

    @Override
    public void dismissed() {
      stopInBackground(
          isMember()
              ? new IOException("Raft has stopped: this monitor was removed, or its log says why")
              : null);
    }
  }
}
