package io.lazuli.monitor.session;

import io.lazuli.monitor.leader.Answer;
import io.lazuli.monitor.live.ServiceRegistry;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Peer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** One connection's state. Its requests go to the leader one at a time, which keeps their order. */
final class Session {
  /**
   * A request for the leader.
   *
   * @param reply turns a message of the leader's into what the peer expects
   */
  record Pending(Message message, UnaryOperator<Message> reply, Runnable onDone) {}

  private final Connection connection;
  private final boolean isWithManager;
  private final Subscriptions subscriptions;
  private final Optional<Credentials> credentials;
  private final long openedNanos = System.nanoTime();
  private final Deque<Pending> pending = new ArrayDeque<>();
  private Optional<Answer> heldAnswer = Optional.empty();
  private Optional<ServiceRegistry.Daemon> service = Optional.empty();

  Session(
      Connection connection,
      boolean isWithManager,
      Subscriptions subscriptions,
      Optional<Credentials> credentials) {
    this.connection = connection;
    this.isWithManager = isWithManager;
    this.subscriptions = subscriptions;
    this.credentials = credentials;
  }

  Connection connection() {
    return connection;
  }

  Peer peer() {
    return connection.peer();
  }

  /** Whether the peer came to the manager's port, with a ticket rather than its key. */
  boolean isWithManager() {
    return isWithManager;
  }

  Subscriptions subscriptions() {
    return subscriptions;
  }

  /** The peer's key as it was when the session began. */
  Optional<Credentials> credentials() {
    return credentials;
  }

  Duration age() {
    return Duration.ofNanos(System.nanoTime() - openedNanos);
  }

  /** The first is with the leader. */
  Deque<Pending> pending() {
    return pending;
  }

  void hold(Answer answer) {
    heldAnswer = Optional.of(answer);
  }

  /** The answer to the first pending request, once this monitor has the state that it implies. */
  Optional<Answer> takeAnswer(long stateVersion) {
    Optional<Answer> due = heldAnswer.filter(answer -> answer.stateVersion() <= stateVersion);
    due.ifPresent(answer -> heldAnswer = Optional.empty());
    return due;
  }

  /** What the client has registered as. */
  Optional<ServiceRegistry.Daemon> service() {
    return service;
  }

  void register(ServiceRegistry.Daemon daemon) {
    service = Optional.of(daemon);
  }
}
