package io.lazuli.tests.bench;

import java.util.Map;

/**
 * Measures a workload once the daemons have compiled it. A run in which their JIT compilers were
 * busy counts as warm-up, and is undone and repeated. The first run's rate is reported as well.
 */
final class WarmRun {
  private static final double QUIET_SHARE_OF_A_CORE = 0.12;

  /** After this many bytes the last run counts, warm or not. */
  private static final long MAX_WARM_UP_BYTES = 3L << 29;

  private WarmRun() {}

  static Map<Metric, Double> measure(Workload workload, Trial trial) {
    workload.prepare().accept(trial);
    long deadline = System.nanoTime() + workload.maxWarmUp().toNanos();
    double firstRate = Double.NaN;
    for (long bytes = 0; ; ) {
      DaemonUsage before = DaemonUsage.of(trial.cluster());
      Load load = workload.drive().apply(trial);
      DaemonUsage after = DaemonUsage.of(trial.cluster());
      firstRate = Double.isNaN(firstRate) ? load.rate() : firstRate;
      bytes += load.operations() * load.bytesEach();
      if (after.compilingSince(before) < QUIET_SHARE_OF_A_CORE
          || System.nanoTime() - deadline > 0
          || bytes > MAX_WARM_UP_BYTES) {
        Map<Metric, Double> figures = after.figuresSince(before, load);
        figures.put(Metric.FIRST_RATE, firstRate);
        return figures;
      }
      workload.undo().accept(trial);
    }
  }
}
