package io.lazuli.tools.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.prometheus.metrics.model.snapshots.UnknownSnapshot;
import io.prometheus.metrics.model.snapshots.UnknownSnapshot.UnknownDataPointSnapshot;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The samples of one scrape, added in any order and written by the Prometheus client. Labels
 * alternate between names and values.
 */
public final class Exposition {
  private final Map<String, MetricSnapshot.Builder<?>> families = new HashMap<>();

  /** One metric. */
  public interface Family {
    void add(double value, String... labels);
  }

  public Family gauge(String name, String help) {
    GaugeSnapshot.Builder family =
        family(name, help, GaugeSnapshot.Builder.class, GaugeSnapshot::builder);
    return (value, labels) ->
        family.dataPoint(
            GaugeDataPointSnapshot.builder().value(value).labels(Labels.of(labels)).build());
  }

  /** A counter whose name ends in {@code _total}, as Prometheus wants. */
  public Family counter(String name, String help) {
    CounterSnapshot.Builder family =
        family(name, help, CounterSnapshot.Builder.class, CounterSnapshot::builder);
    return (value, labels) ->
        family.dataPoint(
            CounterDataPointSnapshot.builder().value(value).labels(Labels.of(labels)).build());
  }

  /** A counter under Ceph's name. It goes untyped, or the client would append {@code _total}. */
  public Family cephCounter(String name, String help) {
    UnknownSnapshot.Builder family =
        family(name, help, UnknownSnapshot.Builder.class, UnknownSnapshot::builder);
    return (value, labels) ->
        family.dataPoint(
            UnknownDataPointSnapshot.builder().value(value).labels(Labels.of(labels)).build());
  }

  /** Adds one histogram. The counts are not cumulative, and the last has no upper bound. */
  void histogram(
      String name,
      String help,
      List<Double> bounds,
      List<Long> counts,
      double sum,
      String... labels) {
    List<Double> all = Stream.concat(bounds.stream(), Stream.of(Double.POSITIVE_INFINITY)).toList();
    family(name, help, HistogramSnapshot.Builder.class, HistogramSnapshot::builder)
        .dataPoint(
            HistogramDataPointSnapshot.builder()
                .classicHistogramBuckets(ClassicHistogramBuckets.of(all, counts))
                .sum(sum)
                .labels(Labels.of(labels))
                .build());
  }

  /** Prometheus's text format. */
  public String text() throws IOException {
    List<MetricSnapshot> snapshots = new ArrayList<>();
    families.values().forEach(family -> snapshots.add(family.build()));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create().write(out, new MetricSnapshots(snapshots));
    return out.toString(UTF_8);
  }

  private <B extends MetricSnapshot.Builder<B>> B family(
      String name, String help, Class<B> type, Supplier<B> create) {
    return type.cast(families.computeIfAbsent(name, unused -> create.get().name(name).help(help)));
  }
}
