package io.lazuli.monitor.session;

import io.lazuli.monitor.consensus.Consensus;
import io.lazuli.monitor.leader.Leader;
import io.lazuli.monitor.leader.Request;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.Roster;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.report.OsdReport;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes sessions' requests to the leader and brings the answers back.
 *
 * <p>Requests wait out an election. Once this monitor has been without a leader for longer, it
 * drops its connections, so that clients find the majority if there is one. A client that keeps
 * coming back with a command is told why nothing happens.
 */
final class Relay {
  private static final Logger LOG = LoggerFactory.getLogger(Relay.class);
  private static final Duration ELECTION_PATIENCE = Duration.ofSeconds(5);
  private static final Duration IDLE_PATIENCE = Duration.ofSeconds(2);
  private static final Duration RETRY_PAUSE = Duration.ofMillis(100);
  private static final Duration STRANGER_DELAY = Duration.ofMillis(500);

  /** Longer than a Java client waits before it dials another; shorter than a stock one's hunt. */
  private static final Duration RETURN_DELAY = Duration.ofSeconds(2);

  private static final int DROPS_BEFORE_EXPLAINING = 2;
  private static final int MAX_REMEMBERED_CLIENTS = 10_000;

  private final Consensus consensus;
  private final Leader leader;
  private final ScheduledExecutorService thread;
  private final Map<Long, Integer> dropsByClient = new ConcurrentHashMap<>();
  private volatile long leaderSeenNanos = System.nanoTime();
  private boolean hasWarned;

  Relay(Consensus consensus, Leader leader, ScheduledExecutorService thread) {
    this.consensus = consensus;
    this.leader = leader;
    this.thread = thread;
  }

  void submit(Session session, Session.Pending request) {
    session.pending().add(request);
    if (session.pending().size() == 1) {
      sendFirst(session);
    }
  }

  /** Tells the leader something that need not arrive. */
  void tell(Message message) {
    var unused = leader.ask(new Request(EntityName.MONITORS, message));
  }

  /**
   * Sends what this monitor's state now allows: new maps first, then an answer that refers to them.
   */
  void advance(Session session) {
    ClusterState state = consensus.state();
    session.subscriptions().deliver(state);
    session.takeAnswer(state.version()).ifPresent(answer -> finish(session, answer.messages()));
  }

  /** Runs a few times a second. */
  void watchQuorum(Collection<Session> sessions) {
    if (consensus.dropStaleLink().leader().isPresent()) {
      leaderSeenNanos = System.nanoTime();
      dropsByClient.clear();
      hasWarned = false;
    } else if (isInMinority()) {
      if (!hasWarned) {
        LOG.warn(explanation());
        hasWarned = true;
      }
      sessions.stream()
          .filter(session -> session.age().compareTo(IDLE_PATIENCE) > 0)
          .forEach(this::drop);
    }
  }

  /** How long a client is kept at the door, so that the majority may win it. Any thread may ask. */
  Duration admissionDelay(long globalId) {
    if (!isInMinority()) {
      return Duration.ZERO;
    }
    return dropsByClient.containsKey(globalId) ? RETURN_DELAY : STRANGER_DELAY;
  }

  /** A client dials the same manager again without a search, so that says nothing of the others. */
  private void drop(Session session) {
    if (session.connection().isOpen() && !session.isWithManager()) {
      if (dropsByClient.size() >= MAX_REMEMBERED_CLIENTS) {
        dropsByClient.clear();
      }
      dropsByClient.merge(session.peer().globalId(), 1, Integer::sum);
    }
    session.connection().close();
  }

  private void sendFirst(Session session) {
    Request request = new Request(session.peer().name(), session.pending().getFirst().message());
    var unused =
        leader
            .ask(request)
            .whenCompleteAsync(
                (answer, failure) -> {
                  if (answer != null) {
                    session.hold(answer);
                    advance(session);
                  } else {
                    retry(session);
                  }
                },
                thread);
  }

  private void retry(Session session) {
    Message message = session.pending().getFirst().message();
    if (!session.connection().isOpen()) {
      session.pending().clear();
      return;
    }
    // The leader will miss this one, and ask for a whole report.
    if (message instanceof OsdReport) {
      finish(session, List.of());
      return;
    }
    if (isInMinority() && message instanceof MonCommand command) {
      if (dropsByClient.getOrDefault(session.peer().globalId(), 0) >= DROPS_BEFORE_EXPLAINING) {
        finish(
            session, List.of(command.reply(CommandResult.failure(Errno.ETIMEDOUT, explanation()))));
        return;
      }
      drop(session);
    }
    var unused =
        thread.schedule(() -> sendFirst(session), RETRY_PAUSE.toMillis(), TimeUnit.MILLISECONDS);
  }

  private void finish(Session session, List<Message> replies) {
    Session.Pending request = session.pending().removeFirst();
    replies.forEach(reply -> session.connection().send(request.reply().apply(reply)));
    request.onDone().run();
    if (!session.pending().isEmpty()) {
      sendFirst(session);
    }
  }

  private boolean isInMinority() {
    return System.nanoTime() - leaderSeenNanos > ELECTION_PATIENCE.toNanos();
  }

  private String explanation() {
    Roster roster = consensus.state().roster();
    if (roster.members().isEmpty()) {
      return "mon.%s waits for the other founders to start, or for 'ceph mon add'"
          .formatted(consensus.quorum().self());
    }
    if (roster.member(consensus.quorum().self()).isEmpty()) {
      return "mon.%s is none of the monitors %s; stop it and delete its folder, or run 'ceph mon add'"
          .formatted(consensus.quorum().self(), roster.names());
    }
    return "mon.%s has no quorum, so it changes nothing: %d of the monitors %s must be running and reach each other"
        .formatted(consensus.quorum().self(), roster.majority(), roster.names());
  }
}
