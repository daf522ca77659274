package io.lazuli.tools.load;

import io.lazuli.rados.Rados;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;
import org.jspecify.annotations.Nullable;

/** A fixed number of requests in flight: the end of each starts the next, on the same thread. */
public final class ClosedLoop {
  private static final int SIGNIFICANT_DIGITS = 3;

  /** Some time of a run, and the latencies, in microseconds, of the requests that ended in it. */
  public record Span(double seconds, Histogram latencies) {}

  private final int depth;
  private final long limit;
  private final LongFunction<CompletableFuture<?>> request;
  private final Recorder recorder = new Recorder(SIGNIFICANT_DIGITS);
  private final AtomicLong next = new AtomicLong();
  private final AtomicInteger lanes = new AtomicInteger();
  private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
  private volatile long deadlineNanos;
  private volatile long endNanos;

  /** Will start the requests numbered from 0 up to {@code limit}. */
  public ClosedLoop(int depth, long limit, LongFunction<CompletableFuture<?>> request) {
    this.depth = depth;
    this.limit = limit;
    this.request = request;
  }

  /** Runs until the time or the requests are used up, or one fails. */
  public Span run(Duration time, Consumer<Span> everySecond) {
    long start = System.nanoTime();
    deadlineNanos = start + time.toNanos();
    lanes.set(depth);
    for (int i = 0; i < depth; i++) {
      continueLane();
    }
    Histogram total = new Histogram(SIGNIFICANT_DIGITS);
    long last = start;
    for (int second = 1; !endsBy(start + TimeUnit.SECONDS.toNanos(second)); second++) {
      Histogram interval = recorder.getIntervalHistogram();
      long now = System.nanoTime();
      total.add(interval);
      everySecond.accept(new Span((now - last) / 1e9, interval));
      last = now;
    }
    total.add(recorder.getIntervalHistogram());
    return new Span((endNanos - start) / 1e9, total);
  }

  /** How many requests were started. */
  public long started() {
    return Math.min(next.get(), limit);
  }

  private boolean endsBy(long nanos) {
    return Rados.await(
        ended.copy().completeOnTimeout(false, nanos - System.nanoTime(), TimeUnit.NANOSECONDS));
  }

  /** A loop, since a request that is done at once would otherwise deepen the stack. */
  private void continueLane() {
    while (true) {
      long start = System.nanoTime();
      long index = start - deadlineNanos >= 0 || ended.isDone() ? limit : next.getAndIncrement();
      if (index >= limit) {
        if (lanes.decrementAndGet() == 0) {
          endNanos = start;
          ended.complete(true);
        }
        return;
      }
      CompletableFuture<?> pending = start(index);
      if (!pending.isDone() || pending.isCompletedExceptionally()) {
        var unused =
            pending.whenComplete(
                (result, failure) -> {
                  record(start, failure);
                  continueLane();
                });
        return;
      }
      record(start, null);
    }
  }

  private CompletableFuture<?> start(long index) {
    try {
      return request.apply(index);
    } catch (RuntimeException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private void record(long startNanos, @Nullable Throwable failure) {
    if (failure != null) {
      ended.completeExceptionally(failure);
    } else {
      recorder.recordValue((System.nanoTime() - startNanos) / 1000);
    }
  }
}
