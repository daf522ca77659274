package io.lazuli.tests.bench;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Every round's figures of one workload, by contender. */
record Row(
    String suite,
    String workload,
    Map<Metric, Double> targets,
    Map<Contender, Map<Metric, List<Double>>> rounds) {

  Row(String suite, Workload workload) {
    this(suite, workload.name(), workload.targets(), new EnumMap<>(Contender.class));
  }

  void add(Contender contender, Map<Metric, Double> figures) {
    Map<Metric, List<Double>> known =
        rounds.computeIfAbsent(contender, c -> new EnumMap<>(Metric.class));
    figures.forEach(
        (metric, value) -> known.computeIfAbsent(metric, m -> new ArrayList<>()).add(value));
  }

  List<Double> sorted(Contender contender, Metric metric) {
    return rounds.getOrDefault(contender, Map.of()).getOrDefault(metric, List.of()).stream()
        .sorted()
        .toList();
  }

  /** NaN where nothing was measured. */
  double median(Contender contender, Metric metric) {
    return median(sorted(contender, metric));
  }

  static double median(List<Double> unsorted) {
    List<Double> values = unsorted.stream().sorted().toList();
    int count = values.size();
    return count == 0 ? Double.NaN : (values.get((count - 1) / 2) + values.get(count / 2)) / 2;
  }

  double ratio(Metric metric) {
    return median(Contender.LAZULI, metric) / median(Contender.CEPH, metric);
  }
}
