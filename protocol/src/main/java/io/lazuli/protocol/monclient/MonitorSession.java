package io.lazuli.protocol.monclient;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.auth.AuthException;
import io.lazuli.protocol.cephx.TicketReply;
import io.lazuli.protocol.cephx.Wallet;
import io.lazuli.protocol.command.MonCommandReply;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.MonMap;
import io.lazuli.protocol.map.message.MonMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.mon.GetPoolStatsReply;
import io.lazuli.protocol.mon.GetVersionReply;
import io.lazuli.protocol.mon.LogAck;
import io.lazuli.protocol.mon.PoolOpReply;
import io.lazuli.protocol.mon.StatfsReply;
import io.lazuli.protocol.mon.Subscribe;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * The connection to the present monitor, and everything that moves to the next one. All but the
 * volatile state belongs to the messenger's scheduler thread, which also serves the connections.
 */
final class MonitorSession implements Dispatcher {
  private static final Logger LOG = LoggerFactory.getLogger(MonitorSession.class);
  private static final Duration TICKET_CHECK_INTERVAL = Duration.ofSeconds(1);

  /** One of each kind: the login, the rotating keys and the services' tickets. */
  private static final int TICKET_REQUESTS_PER_CHECK = 3;

  private static final Duration BRIEF_SESSION = Duration.ofSeconds(1);
  private static final MessageTypes OWN_TYPES =
      MessageTypes.of(
          MonMapMessage.TYPE,
          TicketReply.TYPE,
          MonCommandReply.TYPE,
          PoolOpReply.TYPE,
          StatfsReply.TYPE,
          GetPoolStatsReply.TYPE,
          GetVersionReply.TYPE,
          LogAck.TYPE);

  final CompletableFuture<Void> started = new CompletableFuture<>();
  final Subscriptions subscriptions = new Subscriptions();
  final PendingRequests requests = new PendingRequests();
  final Map<MessageType<?>, Consumer<Message>> handlers = new HashMap<>();
  final List<Runnable> sessionTasks = new ArrayList<>();

  private final Messenger messenger;
  private final EntityName name;
  private final Wallet wallet;
  private final boolean isOsd;
  private final List<EntityAddress> seeds;
  private final String expectedFsid;
  private final Duration mountTimeout;
  private final Duration silenceTimeout;
  private final Hunt hunt;
  private final List<ScheduledFuture<?>> timers = new ArrayList<>();

  private volatile @Nullable Connection connection;
  private volatile @Nullable MonMap monMap;
  private @Nullable FirstContact firstContact;
  private @Nullable ErrnoException closedBecause;
  private long openedNanos;
  private boolean awaitsTickets;
  private int ticketRequestsLeft;
  private boolean isAnnounced;

  MonitorSession(Messenger messenger, Config config, Wallet wallet, boolean isOsd) {
    this.messenger = messenger;
    this.name = config.name();
    this.wallet = wallet;
    this.isOsd = isOsd;
    this.seeds = config.monitorAddresses();
    this.expectedFsid = config.get(ProtocolSettings.FSID);
    this.mountTimeout = config.get(ProtocolSettings.CLIENT_MOUNT_TIMEOUT);
    this.silenceTimeout = config.get(ProtocolSettings.MON_CLIENT_PING_TIMEOUT);
    this.hunt =
        new Hunt(messenger, wallet, this, config.get(ProtocolSettings.MON_CLIENT_HUNT_INTERVAL));
  }

  void start() {
    if (firstContact != null || closedBecause != null) {
      return;
    }
    FirstContact contact = new FirstContact(seeds);
    firstContact = contact;
    subscriptions.add(Subscribe.MONMAP, new Subscribe.Interest(0, false));
    long checkNanos = TICKET_CHECK_INTERVAL.toNanos();
    timers.add(
        messenger
            .scheduler()
            .scheduleWithFixedDelay(
                this::renewTickets, checkNanos, checkNanos, TimeUnit.NANOSECONDS));
    if (!isOsd) {
      timers.add(
          messenger
              .scheduler()
              .schedule(
                  () -> failToStart(contact.timedOut(mountTimeout)),
                  mountTimeout.toNanos(),
                  TimeUnit.NANOSECONDS));
    }
    hunt.start(seeds);
  }

  @Nullable MonMap monMap() {
    return monMap;
  }

  /** The connection, once requests may be sent on it. */
  @Nullable Connection usable() {
    return monMap == null ? null : connection;
  }

  /** The connection, which takes subscriptions before the first monitor map has come. */
  @Nullable Connection current() {
    return connection;
  }

  @Nullable ErrnoException closedBecause() {
    return closedBecause;
  }

  void close(ErrnoException cause) {
    closedBecause = closedBecause == null ? cause : closedBecause;
    hunt.stop();
    timers.forEach(timer -> timer.cancel(false));
    Connection last = connection;
    connection = null;
    if (last != null) {
      last.close();
    }
    started.completeExceptionally(cause);
    requests.failAll(cause);
  }

  @Override
  public MessageTypes messageTypes(Peer peer) {
    return OWN_TYPES.and(MessageTypes.of(handlers.keySet()));
  }

  @Override
  public void opened(Connection candidate) {
    hunt.opened(candidate)
        .ifPresent(
            attempt -> {
              LOG.debug("{} has a session with the monitor at {}", name, attempt.address());
              wallet.adopt(attempt.login());
              connection = candidate;
              openedNanos = System.nanoTime();
              awaitsTickets = false;
              isAnnounced = false;
              candidate.keepAlive(silenceTimeout);
              candidate.send(subscriptions.all());
              renewTickets();
              MonMap known = monMap;
              if (known != null) {
                requests.sendAll(candidate, known.fsid());
              }
              announceIfReady();
            });
  }

  @Override
  public void received(Connection from, Message message) {
    if (!from.equals(connection)) {
      message.release();
      return;
    }
    if (message instanceof MonMapMessage update) {
      learn(update.map(), from);
    } else if (message instanceof TicketReply reply) {
      takeTickets(reply, from);
    } else {
      requests.answer(message instanceof LogAck ack ? ack.lastSequence() : message.tid(), message);
    }
    handlers.getOrDefault(message.type(), Message::release).accept(message);
  }

  @Override
  public void closed(Connection ended, CloseReason reason) {
    if (ended.equals(connection)) {
      connection = null;
      EntityAddress lost = ended.peer().address();
      LOG.atLevel(isOsd ? Level.INFO : Level.DEBUG)
          .log("{} lost the monitor at {}: {}", name, lost, reason);
      requireNonNull(firstContact).failed(lost, reason);
      hunt.restart(
          knownMonitors(), lost, System.nanoTime() - openedNanos < BRIEF_SESSION.toNanos());
    } else {
      hunt.failed(ended).ifPresent(attempt -> attemptFailed(attempt.address(), reason));
    }
  }

  private void attemptFailed(EntityAddress monitor, CloseReason reason) {
    FirstContact contact = requireNonNull(firstContact);
    contact.failed(monitor, reason);
    if (reason.kind() == CloseReason.Kind.DENIED) {
      AuthException refusal =
          new AuthException(
              "cannot authenticate as "
                  + name
                  + " with the monitor at "
                  + monitor.socketText()
                  + ": "
                  + reason);
      if (started.isDone()) {
        LOG.warn("{}", refusal.getMessage());
      }
      // An OSD's new key may not have reached every monitor yet.
      if (!isOsd || contact.allDeny()) {
        failToStart(refusal);
      }
      requests.failAll(refusal);
    } else if (!isOsd) {
      contact.hopeless().ifPresent(this::failToStart);
    }
  }

  private void failToStart(ErrnoException cause) {
    if (!started.isDone()) {
      close(cause);
    }
  }

  private void learn(MonMap map, Connection from) {
    MonMap known = monMap;
    String wanted = known != null ? known.fsid().toString() : expectedFsid;
    if (!wanted.isEmpty() && !wanted.equalsIgnoreCase(map.fsid().toString())) {
      String problem =
          "the monitor at "
              + from.peer().address().socketText()
              + " belongs to cluster "
              + map.fsid()
              + ", not "
              + wanted;
      failToStart(new ErrnoException(Errno.EPERM, problem));
      from.close();
      return;
    }
    if (known == null || map.epoch().isAfter(known.epoch())) {
      monMap = map;
    }
    if (known == null) {
      requests.sendAll(from, map.fsid());
    }
    announceIfReady();
  }

  private void renewTickets() {
    ticketRequestsLeft = TICKET_REQUESTS_PER_CHECK;
    requestDueTickets();
  }

  private void requestDueTickets() {
    Connection current = connection;
    if (current != null && !awaitsTickets && ticketRequestsLeft-- > 0) {
      wallet
          .dueRequest()
          .ifPresent(
              request -> {
                awaitsTickets = true;
                current.send(request);
              });
    }
  }

  /** After a refusal, a new login either succeeds or says why not. */
  private void takeTickets(TicketReply reply, Connection from) {
    awaitsTickets = false;
    try {
      wallet.accept(reply);
    } catch (AuthException e) {
      LOG.warn("{}", e.getMessage());
      from.close();
      return;
    }
    requestDueTickets();
    announceIfReady();
  }

  private void announceIfReady() {
    if (!isAnnounced && monMap != null && wallet.isReady()) {
      isAnnounced = true;
      started.complete(null);
      sessionTasks.forEach(Runnable::run);
    }
  }

  /** The configured addresses stay: the map's may be out of date, or not reachable from here. */
  private Set<EntityAddress> knownMonitors() {
    Set<EntityAddress> addresses = new LinkedHashSet<>(seeds);
    MonMap known = monMap;
    if (known != null) {
      known.members().stream()
          .map(MonMap.Member::address)
          .filter(address -> !address.equals(EntityAddress.NONE))
          .forEach(addresses::add);
    }
    return addresses;
  }
}
