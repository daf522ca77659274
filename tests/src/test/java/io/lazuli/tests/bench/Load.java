package io.lazuli.tests.bench;

import java.util.Map;
import org.HdrHistogram.Histogram;

/** What a client saw of its run. Stock {@code rados bench} gives no percentiles. */
record Load(long operations, long bytesEach, double seconds, Map<Metric, Double> percentiles) {

  static Load of(Histogram latencyMicros, long bytesEach, double seconds) {
    return new Load(
        latencyMicros.getTotalCount(),
        bytesEach,
        seconds,
        Map.of(
            Metric.P50_MILLIS, latencyMicros.getValueAtPercentile(50) / 1e3,
            Metric.P99_MILLIS, latencyMicros.getValueAtPercentile(99) / 1e3,
            Metric.P999_MILLIS, latencyMicros.getValueAtPercentile(99.9) / 1e3));
  }

  double rate() {
    return operations / seconds;
  }
}
