package io.lazuli.osd.clients;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Counts answered requests of one kind, by how long they took. The buckets are fixed, so that the
 * meters of shards and of OSDs can simply be added. Not thread-safe.
 */
public final class RequestMeter {
  /** The first bucket ends at 2^16 ns, about 66 µs; each ends at twice the last, up to 34 s. */
  private static final int FIRST_BOUND_BITS = 16;

  private static final int BOUNDS = 20;

  private final long[] counts = new long[BOUNDS + 1];
  private long nanos;
  private long bytes;

  /** The upper bound of every bucket but the last, which has none. */
  public static List<Double> boundsInSeconds() {
    return IntStream.range(0, BOUNDS).mapToObj(i -> (1L << (FIRST_BOUND_BITS + i)) / 1e9).toList();
  }

  public void record(long elapsedNanos, long payloadBytes) {
    int bucket = Long.SIZE - Long.numberOfLeadingZeros(elapsedNanos >>> FIRST_BOUND_BITS);
    counts[Math.min(bucket, BOUNDS)]++;
    nanos += elapsedNanos;
    bytes += payloadBytes;
  }

  /** A new meter with the sum of both. */
  public RequestMeter plus(RequestMeter other) {
    RequestMeter sum = new RequestMeter();
    Arrays.setAll(sum.counts, i -> counts[i] + other.counts[i]);
    sum.nanos = nanos + other.nanos;
    sum.bytes = bytes + other.bytes;
    return sum;
  }

  public RequestMeter copy() {
    return plus(new RequestMeter());
  }

  public List<Long> countsByBucket() {
    return Arrays.stream(counts).boxed().toList();
  }

  public long count() {
    return Arrays.stream(counts).sum();
  }

  public double seconds() {
    return nanos / 1e9;
  }

  public long bytes() {
    return bytes;
  }
}
