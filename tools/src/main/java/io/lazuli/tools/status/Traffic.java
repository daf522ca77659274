package io.lazuli.tools.status;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The cluster's throughput and latency between successive snapshots, for the charts. */
final class Traffic {
  private static final Duration KEPT = Duration.ofMinutes(5);

  /** One kind of request. Latencies are in seconds, and zero without requests. */
  record Rates(double ops, double bytes, double p50, double p99) {}

  /** The time is in milliseconds since 1970. */
  record Sample(long time, Rates read, Rates write) {}

  private final Deque<Sample> samples = new ArrayDeque<>();
  private @Nullable Snapshot last;

  void add(Snapshot now) {
    if (last != null && now.time().isAfter(last.time())) {
      samples.add(
          new Sample(
              now.time().toEpochMilli(),
              rates(last, now, "op_r_latency", "op_r_out_bytes"),
              rates(last, now, "op_w_latency", "op_w_in_bytes")));
    }
    samples.removeIf(sample -> sample.time < now.time().minus(KEPT).toEpochMilli());
    last = now;
  }

  List<Sample> samples() {
    return List.copyOf(samples);
  }

  private static Rates rates(Snapshot before, Snapshot after, String latency, String payload) {
    NavigableMap<Double, Long> countsByBound = new TreeMap<>();
    long bytes = 0;
    for (Map.Entry<Integer, JsonNode> osd : after.perf().entrySet()) {
      JsonNode now = osd.getValue().path("osd");
      JsonNode then = before.perf().getOrDefault(osd.getKey(), osd.getValue()).path("osd");
      // A restarted OSD counts from zero again, and adds nothing to this interval.
      if (now.path("op").asLong() >= then.path("op").asLong()) {
        bytes += Math.max(0, now.path(payload).asLong() - then.path(payload).asLong());
        JsonNode bounds = now.path("latency_bounds");
        for (int i = 0; i <= bounds.size(); i++) {
          long count =
              now.path(latency).path("histogram").path(i).asLong()
                  - then.path(latency).path("histogram").path(i).asLong();
          countsByBound.merge(
              bounds.path(Math.min(i, bounds.size() - 1)).asDouble(),
              Math.max(0, count),
              Long::sum);
        }
      }
    }
    double seconds = Duration.between(before.time(), after.time()).toNanos() / 1e9;
    long total = countsByBound.values().stream().mapToLong(count -> count).sum();
    return new Rates(
        total / seconds,
        bytes / seconds,
        latencyAt(0.5 * total, countsByBound),
        latencyAt(0.99 * total, countsByBound));
  }

  /** Interpolates within a bucket, as Prometheus does. */
  private static double latencyAt(double rank, NavigableMap<Double, Long> countsByBound) {
    double lowerBound = 0;
    double left = rank;
    for (Map.Entry<Double, Long> bucket : countsByBound.entrySet()) {
      if (bucket.getValue() > 0 && left <= bucket.getValue()) {
        return lowerBound + (bucket.getKey() - lowerBound) * left / bucket.getValue();
      }
      left -= bucket.getValue();
      lowerBound = bucket.getKey();
    }
    return 0;
  }
}
