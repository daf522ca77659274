package io.lazuli.tests.bench;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * One row of the report.
 *
 * @param prepare runs first, unmeasured
 * @param undo frees what a run stored, when that run was only a warm-up
 * @param maxWarmUp after this the last run counts, warm or not
 * @param targets the ratios of Lazuli to Ceph that are aimed at
 */
record Workload(
    String name,
    Consumer<Trial> prepare,
    Function<Trial, Load> drive,
    Consumer<Trial> undo,
    Duration maxWarmUp,
    Map<Metric, Double> targets) {

  /** Workloads that run one after the other on a cluster started with these flags. */
  record Suite(String key, String title, List<String> shape, List<Workload> workloads) {}

  static Workload of(String name, Function<Trial, Load> drive) {
    return new Workload(name, trial -> {}, drive, trial -> {}, Duration.ofSeconds(75), Map.of());
  }

  Workload after(Consumer<Trial> preparation) {
    return new Workload(name, prepare.andThen(preparation), drive, undo, maxWarmUp, targets);
  }

  Workload undoneBy(Consumer<Trial> removal) {
    return new Workload(name, prepare, drive, removal, maxWarmUp, targets);
  }

  Workload warmingUpAtMost(Duration time) {
    return new Workload(name, prepare, drive, undo, time, targets);
  }

  Workload aimingAt(Map<Metric, Double> ratios) {
    return new Workload(name, prepare, drive, undo, maxWarmUp, ratios);
  }

  Workload aimingAt(double rateRatio) {
    return aimingAt(Map.of(Metric.RATE, rateRatio));
  }
}
