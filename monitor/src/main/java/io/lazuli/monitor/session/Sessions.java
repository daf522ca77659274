package io.lazuli.monitor.session;

import io.lazuli.monitor.command.CommandTable;
import io.lazuli.monitor.consensus.Consensus;
import io.lazuli.monitor.leader.Leader;
import io.lazuli.monitor.leader.MonitorNotice;
import io.lazuli.monitor.leader.Threads;
import io.lazuli.monitor.leader.Views;
import io.lazuli.monitor.live.ServiceRegistry;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.ServerAuthenticator;
import io.lazuli.protocol.cephx.TicketAuthority;
import io.lazuli.protocol.cephx.TicketRequest;
import io.lazuli.protocol.command.DaemonCommand;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.command.Ping;
import io.lazuli.protocol.manager.ManagerMap;
import io.lazuli.protocol.manager.ServiceOpen;
import io.lazuli.protocol.manager.ServiceReport;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.GetMonMap;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.messenger.Throttle;
import io.lazuli.protocol.mon.GetPoolStats;
import io.lazuli.protocol.mon.GetVersion;
import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.Statfs;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.report.OsdRequest;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the sessions that clients and OSDs have with this monitor, and with it as their manager.
 */
public final class Sessions implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Sessions.class);
  private static final Duration WATCH_INTERVAL = Duration.ofMillis(500);
  private static final Duration DEATH_DELAY = Duration.ofMillis(50);
  private static final int MAX_PENDING_PER_SESSION = 32;
  private static final MessageTypes FROM_CLIENTS =
      MessageTypes.of(
          GetMonMap.TYPE,
          Subscribe.TYPE,
          TicketRequest.TYPE,
          Ping.TYPE,
          MonCommand.TYPE,
          DaemonCommand.TYPE,
          PoolOp.TYPE,
          Statfs.TYPE,
          GetPoolStats.TYPE,
          GetVersion.TYPE,
          LogMessage.TYPE);
  private static final MessageTypes TO_MANAGER =
      MessageTypes.of(DaemonCommand.TYPE, ServiceOpen.TYPE, ServiceReport.TYPE);
  private static final MessageTypes FROM_OSDS = FROM_CLIENTS.and(OsdRequest.types());

  private final Consensus consensus;
  private final TicketAuthority authority;
  private final ScheduledThreadPoolExecutor thread = Threads.scheduler("monitor-sessions", 1);
  private final Relay relay;
  private final Reception reception;
  private final IdentityHashMap<Connection, Session> sessions = new IdentityHashMap<>();
  private volatile int count;
  private final AtomicBoolean isAdvanceDue = new AtomicBoolean();
  private @Nullable OsdMapMessage stockMap;

  public Sessions(
      Consensus consensus,
      Leader leader,
      Views views,
      CommandTable commands,
      TicketAuthority authority) {
    this.consensus = consensus;
    this.authority = authority;
    this.relay = new Relay(consensus, leader, thread);
    this.reception = new Reception(consensus, views, commands, authority, relay);
  }

  public void start() {
    every(WATCH_INTERVAL, () -> relay.watchQuorum(sessions.values()));
    every(ServiceRegistry.RENEWAL, () -> sessions.values().forEach(reception::renewService));
  }

  /** Sets what stock clients are told when they ask for the manager. */
  public void announce(ManagerMap map) {
    reception.announce(map);
  }

  /** Passes a new state on to the subscribers. */
  public void stateChanged() {
    if (isAdvanceDue.compareAndSet(false, true)) {
      thread.execute(
          logged(
              () -> {
                isAdvanceDue.set(false);
                for (Session session : List.copyOf(sessions.values())) {
                  relay.advance(session);
                  if (session.pending().isEmpty()) {
                    closeIfRevoked(session);
                  }
                }
              }));
    }
  }

  /** What lets peers in at the monitor's own port. */
  public ServerAuthenticator authenticator() {
    return new YieldingAuthenticator(authority, relay::admissionDelay, thread);
  }

  /** What listens at the monitor's own port. */
  public Dispatcher asMonitor() {
    return new Port(false);
  }

  /** What listens at the port that stock clients take for the manager's. */
  public Dispatcher asManager() {
    return new Port(true);
  }

  @Override
  public void close() {
    Threads.stop(thread);
  }

  /** How many clients and OSDs are connected. Any thread may ask. */
  public int count() {
    return count;
  }

  /** Moves everything from the I/O threads to the sessions' thread. */
  private final class Port implements Dispatcher {
    private final boolean isManager;

    Port(boolean isManager) {
      this.isManager = isManager;
    }

    @Override
    public MessageTypes messageTypes(Peer peer) {
      return isManager ? TO_MANAGER : peer.isOsd() ? FROM_OSDS : FROM_CLIENTS;
    }

    @Override
    public void opened(Connection connection) {
      Optional<Credentials> credentials = consensus.state().credentials(connection.peer().name());
      Session session =
          new Session(
              connection,
              isManager,
              new Subscriptions(connection, Sessions.this::stockMapOf),
              credentials);
      connection.attach(new Throttle(MAX_PENDING_PER_SESSION));
      thread.execute(
          () -> {
            sessions.put(connection, session);
            count = sessions.size();
          });
    }

    @Override
    public void received(Connection connection, Message message) {
      Throttle throttle = (Throttle) Objects.requireNonNull(connection.attachment());
      throttle.acquire(connection, 1);
      inSession(connection, session -> take(session, message, () -> throttle.release(1)));
    }

    @Override
    public void writable(Connection connection) {
      inSession(connection, relay::advance);
    }

    @Override
    public void closed(Connection connection, CloseReason reason) {
      inSession(connection, Sessions.this::end);
    }
  }

  private void take(Session session, Message message, Runnable onDone) {
    Optional<Session.Pending> forLeader =
        closeIfRevoked(session) ? Optional.empty() : reception.handle(session, message, onDone);
    forLeader.ifPresentOrElse(request -> relay.submit(session, request), onDone);
  }

  private void end(Session session) {
    sessions.remove(session.connection());
    count = sessions.size();
    session
        .service()
        .ifPresent(
            daemon ->
                relay.tell(new MonitorNotice(MonitorNotice.Kind.SERVICE_ENDED, daemon.globalId())));
    if (session.peer().isOsd()) {
      // A dying process closes its listening socket a moment after this one.
      Message notice =
          new MonitorNotice(MonitorNotice.Kind.OSD_DISCONNECTED, session.peer().id().number());
      var unused =
          thread.schedule(() -> relay.tell(notice), DEATH_DELAY.toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  /**
   * A session must not outlive the key or the capabilities with which it began. One at the
   * manager's port may have begun with the ticket of a key that was gone already.
   */
  private boolean closeIfRevoked(Session session) {
    boolean isRevoked =
        session.credentials().isPresent()
            ? !session.credentials().equals(consensus.state().credentials(session.peer().name()))
            : session.isWithManager() && authority.servicesRequireTickets();
    if (isRevoked) {
      session.connection().close();
    }
    return isRevoked;
  }

  private OsdMapMessage stockMapOf(OsdMap map) {
    if (stockMap == null || !stockMap.newest().equals(map.epoch())) {
      stockMap = OsdMapMessage.forStockClient(map);
    }
    return stockMap;
  }

  private void inSession(Connection connection, Consumer<Session> task) {
    thread.execute(
        () -> {
          try {
            Optional.ofNullable(sessions.get(connection)).ifPresent(task);
          } catch (RuntimeException e) {
            LOG.error("closing the session of {}", connection.peer(), e);
            connection.close();
          }
        });
  }

  private void every(Duration interval, Runnable task) {
    var unused =
        thread.scheduleWithFixedDelay(
            logged(task), interval.toMillis(), interval.toMillis(), TimeUnit.MILLISECONDS);
  }

  private static Runnable logged(Runnable task) {
    return () -> {
      try {
        task.run();
      } catch (RuntimeException e) {
        LOG.error("a task of the sessions failed", e);
      }
    };
  }
}
