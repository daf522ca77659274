package io.lazuli.protocol.monclient;

import io.lazuli.protocol.config.Quantities;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.messenger.CloseReason;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Decides when the search for a first monitor has failed, and says why. The I/O thread's. */
final class FirstContact {
  /** Long enough for a lone monitor to restart, short enough for a person at a terminal. */
  private static final Duration REFUSAL_PATIENCE = Duration.ofSeconds(2);

  private final List<EntityAddress> monitors;
  private final Map<EntityAddress, CloseReason> failures = new LinkedHashMap<>();
  private final long startNanos = System.nanoTime();

  FirstContact(List<EntityAddress> monitors) {
    this.monitors = monitors;
  }

  void failed(EntityAddress monitor, CloseReason reason) {
    failures.put(monitor, reason);
  }

  /** The error to give up with, if it is plain that no monitor is there. */
  Optional<ErrnoException> hopeless() {
    if (allFailWith(Set.of(CloseReason.Kind.REFUSED, CloseReason.Kind.PROTOCOL_ERROR))) {
      return Optional.of(
          new ErrnoException(
              Errno.ECONNREFUSED, "cannot reach a monitor: " + summary() + "; is the cluster up?"));
    }
    return Optional.empty();
  }

  /** Whether every monitor has refused the key, and has had time to learn of it. */
  boolean allDeny() {
    return allFailWith(Set.of(CloseReason.Kind.DENIED));
  }

  ErrnoException timedOut(Duration timeout) {
    return new ErrnoException(
        Errno.ETIMEDOUT,
        "no monitor answered within " + Quantities.formatDuration(timeout) + ": " + summary());
  }

  private boolean allFailWith(Set<CloseReason.Kind> kinds) {
    return System.nanoTime() - startNanos >= REFUSAL_PATIENCE.toNanos()
        && monitors.stream()
            .map(failures::get)
            .allMatch(reason -> reason != null && kinds.contains(reason.kind()));
  }

  private String summary() {
    return monitors.stream()
        .map(
            monitor ->
                monitor.socketText()
                    + " ("
                    + Objects.toString(failures.get(monitor), "no answer")
                    + ")")
        .collect(Collectors.joining(", "));
  }
}
