package io.lazuli.osd.interval;

import io.lazuli.osd.host.ShardHost;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Paces a shard's recovery, backfill and deletion. Without clients it keeps many steps in flight.
 * With clients it runs few, and rests after each in proportion to the time that it took, so its
 * share stays the same on any device and for objects of any size.
 */
public final class BackgroundWork {
  private static final int IDLE_STEPS = 16;
  private static final int BUSY_STEPS = 2;
  private static final int URGENT_STEPS = 16;
  private static final int REST_FACTOR = 2;
  private static final long MAX_REST_NANOS = Duration.ofSeconds(1).toNanos();

  /** Clients count as present for this many ticks after a request. */
  private static final int BUSY_TICKS = 3;

  /** One PG's supply of steps. */
  @FunctionalInterface
  public interface Worker {
    /**
     * Starts a step, after which {@code done} must run exactly once, even if it is given up.
     *
     * @return false if there is nothing to do until the worker asks again
     */
    boolean startNext(Runnable done);
  }

  /** Workers that take turns. */
  private final class Lane {
    private final Set<Worker> queue = new LinkedHashSet<>();
    private final boolean yields;
    private int running;
    private boolean due;

    Lane(boolean yields) {
      this.yields = yields;
    }

    void add(Worker worker) {
      queue.add(worker);
      wake();
    }

    void wake() {
      if (!due && !queue.isEmpty() && running < limit()) {
        due = true;
        host.executor().execute(this::pump);
      }
    }

    private int limit() {
      return !yields ? URGENT_STEPS : busyTicks > 0 ? BUSY_STEPS : IDLE_STEPS;
    }

    private void pump() {
      due = false;
      // Bounded, so that steps which end at once cannot keep the thread from clients.
      for (int turns = limit(); turns > 0 && !queue.isEmpty() && running < limit(); turns--) {
        Worker worker = queue.iterator().next();
        queue.remove(worker);
        long started = host.nanoTime();
        running++;
        if (worker.startNext(() -> rest(started))) {
          queue.add(worker);
        } else {
          running--;
        }
      }
      wake();
    }

    private void rest(long startedNanos) {
      if (yields && busyTicks > 0) {
        long restNanos = Math.min(MAX_REST_NANOS, (host.nanoTime() - startedNanos) * REST_FACTOR);
        host.schedule(Duration.ofNanos(restNanos), this::free);
      } else {
        free();
      }
    }

    private void free() {
      running--;
      wake();
    }
  }

  private final ShardHost host;
  private final Lane ordinary = new Lane(true);
  private final Lane urgent = new Lane(false);
  private int busyTicks;

  BackgroundWork(ShardHost host) {
    this.host = host;
  }

  /** Gives a worker turns, later, until it has nothing to do. */
  public void offer(Worker worker) {
    ordinary.add(worker);
  }

  /** As {@link #offer}, for work that a client waits for. */
  public void offerUrgent(Worker worker) {
    urgent.add(worker);
  }

  /** Notes a client's request, be it here or a replicated write. */
  public void clientSeen() {
    busyTicks = BUSY_TICKS;
  }

  public void tick() {
    busyTicks = Math.max(0, busyTicks - 1);
    ordinary.wake();
  }
}
