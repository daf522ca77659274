package io.lazuli.monitor.live;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Keeps an OSD down for longer each time that its peers lose it while it runs. Crashes and restarts
 * do not count, so a killed OSD always returns at once.
 */
public final class FlapDamper {
  private static final int TOLERATED_FLAPS = 2;
  private static final Duration MEMORY = Duration.ofMinutes(10);
  private static final Duration FIRST_HOLD = Duration.ofSeconds(10);
  private static final int MAX_DOUBLINGS = 5;

  private record Flaps(int count, long lastNanos) {}

  private final LongSupplier clock;
  private final Map<Integer, Flaps> byOsd = new HashMap<>();

  FlapDamper(LongSupplier clock) {
    this.clock = clock;
  }

  public void noteFlap(int osd) {
    long now = clock.getAsLong();
    byOsd.values().removeIf(old -> now - old.lastNanos > MEMORY.toNanos());
    byOsd.merge(osd, new Flaps(1, now), (old, first) -> new Flaps(old.count + 1, now));
  }

  /** How much longer an OSD must stay down; zero if it may boot. */
  public Duration holdOf(int osd) {
    Flaps flaps = byOsd.get(osd);
    if (flaps == null || flaps.count <= TOLERATED_FLAPS) {
      return Duration.ZERO;
    }
    int doublings = Math.min(MAX_DOUBLINGS, flaps.count - TOLERATED_FLAPS - 1);
    long left = (FIRST_HOLD.toNanos() << doublings) - (clock.getAsLong() - flaps.lastNanos);
    return Duration.ofNanos(Math.max(0, left));
  }
}
