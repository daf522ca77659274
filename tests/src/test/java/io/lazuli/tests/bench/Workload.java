package io.lazuli.tests.bench;

import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One row of the report.
 *
 * @param prepare runs first, unmeasured
 * @param targets the ratios of Lazuli to Ceph that are aimed at
 */
record Workload(
    String name,
    Consumer<Trial> prepare,
    Function<Trial, Load> drive,
    Map<Metric, Double> targets) {

  /** Workloads that run one after the other on a cluster started with these flags. */
  record Suite(String key, String title, List<String> shape, List<Workload> workloads) {}

  static Workload of(String name, Function<Trial, Load> drive) {
    return new Workload(name, trial -> {}, drive, Map.of());
  }

  Workload after(Consumer<Trial> preparation) {
    return new Workload(name, prepare.andThen(preparation), drive, targets);
  }

  Workload aimingAt(Map<Metric, Double> ratios) {
    return new Workload(name, prepare, drive, ratios);
  }

  Workload aimingAt(double rateRatio) {
    return aimingAt(Map.of(Metric.RATE, rateRatio));
  }
}
