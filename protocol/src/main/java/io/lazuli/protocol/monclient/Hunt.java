package io.lazuli.protocol.monclient;

import io.lazuli.protocol.cephx.MonitorLogin;
import io.lazuli.protocol.cephx.Wallet;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The search for a monitor. One that fails is followed by the next at once, and one that is silent
 * gets company after an interval; the first to finish its handshake wins. The I/O thread's.
 */
final class Hunt {
  private static final Duration FIRST_PAUSE = Duration.ofMillis(25);
  private static final Duration LONGEST_PAUSE = Duration.ofMillis(500);

  /** A connection being made. */
  record Attempt(EntityAddress address, MonitorLogin login) {}

  private final Messenger messenger;
  private final Wallet wallet;
  private final Dispatcher dispatcher;
  private final Duration interval;
  private final Map<Connection, Attempt> attempts = new HashMap<>();
  private final Deque<EntityAddress> round = new ArrayDeque<>();

  private List<EntityAddress> candidates = List.of();
  private Duration pause = FIRST_PAUSE;
  private @Nullable ScheduledFuture<?> timer;

  Hunt(Messenger messenger, Wallet wallet, Dispatcher dispatcher, Duration interval) {
    this.messenger = messenger;
    this.wallet = wallet;
    this.dispatcher = dispatcher;
    this.interval = interval;
  }

  /** Tries the monitors in random order, so that clients spread out. */
  void start(Collection<EntityAddress> monitors) {
    List<EntityAddress> shuffled = new ArrayList<>(monitors);
    Collections.shuffle(shuffled);
    candidates = shuffled;
    round.clear();
    dialNext();
  }

  /**
   * Starts again, with the monitor that was just lost coming last. One that drops every session at
   * once, having no quorum, must not be dialled in a tight loop.
   */
  void restart(Collection<EntityAddress> monitors, EntityAddress lost, boolean wasBrief) {
    List<EntityAddress> others = new ArrayList<>(monitors);
    others.remove(lost);
    Collections.shuffle(others);
    if (monitors.contains(lost)) {
      others.add(lost);
    }
    candidates = others;
    round.clear();
    if (!wasBrief) {
      pause = FIRST_PAUSE;
    }
    dialAfter(wasBrief ? nextPause() : Duration.ZERO);
  }

  /** Ends the search if the connection is one of its own. */
  Optional<Attempt> opened(Connection connection) {
    Optional<Attempt> winner = Optional.ofNullable(attempts.remove(connection));
    winner.ifPresent(attempt -> stop());
    return winner;
  }

  /** Goes on if the connection is one of its own. */
  Optional<Attempt> failed(Connection connection) {
    Optional<Attempt> loser = Optional.ofNullable(attempts.remove(connection));
    loser.ifPresent(attempt -> dialAfter(round.isEmpty() ? nextPause() : Duration.ZERO));
    return loser;
  }

  void stop() {
    cancelTimer();
    attempts.keySet().forEach(Connection::close);
    attempts.clear();
  }

  private void dialNext() {
    if (round.isEmpty()) {
      candidates.stream()
          .filter(
              address ->
                  attempts.values().stream()
                      .noneMatch(attempt -> attempt.address().equals(address)))
          .forEach(round::add);
    }
    EntityAddress address = round.poll();
    if (address != null) {
      MonitorLogin login = wallet.newLogin();
      attempts.put(
          messenger.connect(EntityType.MON, address, login, dispatcher),
          new Attempt(address, login));
    }
    dialAfter(interval);
  }

  private Duration nextPause() {
    Duration now = pause;
    pause = Collections.min(List.of(pause.multipliedBy(2), LONGEST_PAUSE));
    return now;
  }

  private void dialAfter(Duration delay) {
    cancelTimer();
    timer = messenger.scheduler().schedule(this::dialNext, delay.toNanos(), TimeUnit.NANOSECONDS);
  }

  private void cancelTimer() {
    if (timer != null) {
      timer.cancel(false);
    }
  }
}
