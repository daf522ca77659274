package io.lazuli.monitor.live;

import java.util.function.LongSupplier;

/** All that a leader has learned in its term. */
public record LiveState(
    ClusterStats stats, ScrubQueue scrubs, FlapDamper flaps, ServiceRegistry services) {

  /** Knows nothing yet. The clock is monotonic, in nanoseconds. */
  public static LiveState blank(LongSupplier clock) {
    return new LiveState(
        new ClusterStats(clock),
        new ScrubQueue(),
        new FlapDamper(clock),
        new ServiceRegistry(clock));
  }
}
