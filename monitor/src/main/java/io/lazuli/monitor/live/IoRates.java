package io.lazuli.monitor.live;

import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgCounters.Counter;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** How fast the PGs' running totals grew during the last few seconds. */
public final class IoRates {
  /** A multiple of the interval between reports, so that the rate does not jitter. */
  private static final int WINDOW_SECONDS = 6;

  private record Second(long number, Map<Long, PgCounters> growthByPool) {}

  private final LongSupplier clock;
  private final Deque<Second> seconds = new ArrayDeque<>();

  IoRates(LongSupplier clock) {
    this.clock = clock;
  }

  void add(long pool, PgCounters growth) {
    advance().growthByPool.merge(pool, growth, PgCounters::plus);
  }

  /** The rate of one counter in some pools. */
  public long perSecond(Counter counter, Collection<Pool> pools) {
    Second unfinished = advance();
    long growth = 0;
    for (Second second : seconds) {
      for (Pool pool : second.number == unfinished.number ? List.<Pool>of() : pools) {
        growth += second.growthByPool.getOrDefault(pool.id(), PgCounters.ZERO).get(counter);
      }
    }
    return growth / WINDOW_SECONDS;
  }

  private Second advance() {
    long now = TimeUnit.NANOSECONDS.toSeconds(clock.getAsLong());
    if (seconds.isEmpty() || seconds.getLast().number != now) {
      seconds.removeIf(second -> second.number < now - WINDOW_SECONDS);
      seconds.add(new Second(now, new HashMap<>()));
    }
    return seconds.getLast();
  }
}
