package io.lazuli.osd.heartbeat;

import java.time.Duration;
import java.util.function.Consumer;

/**
 * Notices a device, or a thread in front of it, that has stopped answering. It sends a probe now
 * and then, and counts its own ticks until the probe returns; a process that was paused therefore
 * never mistakes the pause for a hang. One thread calls {@link #tick}, and must never wait for the
 * store.
 */
public final class DeviceWatchdog {
  public static final Duration TICK = Duration.ofSeconds(1);

  /** The pause between two probes is this fraction of the timeout. */
  private static final int PROBES_PER_TIMEOUT = 12;

  private final Consumer<Runnable> probe;
  private final Runnable hung;
  private volatile boolean waiting;
  private long ticks;

  /**
   * Starts idle.
   *
   * @param probe starts a probe without blocking, and runs its argument when that has succeeded
   * @param hung called on each tick once a probe has taken longer than the timeout
   */
  public DeviceWatchdog(Consumer<Runnable> probe, Runnable hung) {
    this.probe = probe;
    this.hung = hung;
  }

  public void tick(Duration timeout) {
    ticks++;
    if (waiting) {
      if (ticks >= timeout.dividedBy(TICK)) {
        hung.run();
      }
    } else if (ticks * PROBES_PER_TIMEOUT >= timeout.dividedBy(TICK)) {
      ticks = 0;
      waiting = true;
      probe.accept(() -> waiting = false);
    }
  }
}
