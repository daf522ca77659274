package io.lazuli.osd.interval;

/** Until when a copy must make a new primary wait, because an old one may still serve reads. */
public final class LeasePromise {
  /** The promise outlasts the lease by this fraction, in case the two clocks run apart. */
  private static final int DRIFT_DIVISOR = 8;

  private long untilNanos;

  /** A promise that has just run out. */
  public LeasePromise(long nowNanos) {
    this.untilNanos = nowNanos;
  }

  public void extend(long nowNanos, long leaseNanos) {
    long wanted = leaseNanos + leaseNanos / DRIFT_DIVISOR;
    untilNanos = nowNanos + Math.max(wanted, remainingNanos(nowNanos));
  }

  public long remainingNanos(long nowNanos) {
    return Math.max(0, untilNanos - nowNanos);
  }

  /** The same promise, for a PG that is split off. */
  public LeasePromise duplicate() {
    return new LeasePromise(untilNanos);
  }
}
