package io.lazuli.osd.simulation;

import java.util.List;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Time, chance, and the queue of what happens next. */
final class World {
  static final long MILLIS = 1_000_000;
  static final long SECONDS = 1000 * MILLIS;

  private static final boolean TRACE = Boolean.getBoolean("lazuli.simulation.trace");

  private record Event(long at, long order, Runnable action) implements Comparable<Event> {
    @Override
    public int compareTo(Event other) {
      return at != other.at ? Long.compare(at, other.at) : Long.compare(order, other.order);
    }
  }

  final SplittableRandom random;
  private final PriorityQueue<Event> events = new PriorityQueue<>();
  private Runnable onCue;
  private long now;
  private long scheduled;
  private long fingerprint;

  World(long seed) {
    random = new SplittableRandom(seed);
  }

  long now() {
    return now;
  }

  /** Differs between two runs unless they had the same events at the same times. */
  long fingerprint() {
    return fingerprint;
  }

  void at(long time, Runnable action) {
    events.add(new Event(Math.max(time, now), scheduled++, action));
  }

  void after(long nanos, Runnable action) {
    at(now + nanos, action);
  }

  /** Runs an action at the next {@link #cue}, or after a while if none comes. */
  void onNextCue(Runnable action, long atLatest) {
    onCue = action;
    after(
        atLatest,
        () -> {
          if (onCue == action) {
            cue();
          }
        });
  }

  /** Says that something has begun which would be interesting to interrupt. */
  void cue() {
    Runnable action = onCue;
    onCue = null;
    if (action != null) {
      action.run();
    }
  }

  /** Tells whether the condition came true in time. It is looked at every {@code step}. */
  boolean runUntil(BooleanSupplier condition, long step, long limit) {
    long deadline = now + limit;
    while (!condition.getAsBoolean()) {
      if (now >= deadline) {
        return false;
      }
      runFor(step);
    }
    return true;
  }

  void runFor(long nanos) {
    long end = now + nanos;
    while (!events.isEmpty() && events.peek().at <= end) {
      Event next = events.remove();
      now = next.at;
      fingerprint = fingerprint * 31 + now + next.order;
      next.action.run();
    }
    now = end;
  }

  boolean chance(double probability) {
    return random.nextDouble() < probability;
  }

  /** From {@code low} to {@code high}, both included. */
  int between(int low, int high) {
    return random.nextInt(low, high + 1);
  }

  long millis(double low, double high) {
    return (long) (random.nextDouble(low, high) * MILLIS);
  }

  /** Usually short, and now and then very long: most races need one straggler. */
  long latency(double usualMillis, double worstMillis) {
    return millis(usualMillis / 4, chance(0.03) ? worstMillis : usualMillis);
  }

  <T> T pick(List<T> items) {
    return items.get(random.nextInt(items.size()));
  }

  void trace(Supplier<String> line) {
    if (TRACE) {
      System.out.printf("%10.3f %s%n", now / (double) MILLIS, line.get());
    }
  }
}
