package io.lazuli.monitor.health;

import io.lazuli.monitor.health.HealthCheck.Severity;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Collects the checks that fail. */
final class Findings {
  private final List<HealthCheck> checks = new ArrayList<>();

  /**
   * One kind of trouble. Its summary has a {@code %d} for the number of culprits, if it needs one.
   */
  record Trouble(String code, Severity severity, String summary, String advice) {
    static Trouble warning(String code, String summary, String advice) {
      return new Trouble(code, Severity.HEALTH_WARN, summary, advice);
    }

    static Trouble error(String code, String summary, String advice) {
      return new Trouble(code, Severity.HEALTH_ERR, summary, advice);
    }
  }

  /** Records the trouble, unless there are no culprits. */
  <T> void report(Trouble trouble, Stream<T> culprits, Function<T, String> detail) {
    List<T> all = culprits.toList();
    if (!all.isEmpty()) {
      String summary = trouble.summary.replace("%d", Integer.toString(all.size()));
      List<String> details = all.stream().limit(HealthCheck.MAX_DETAILS).map(detail).toList();
      checks.add(
          new HealthCheck(
              trouble.code, trouble.severity, summary, all.size(), details, trouble.advice));
    }
  }

  List<HealthCheck> checks() {
    return checks.stream().sorted(Comparator.comparing(HealthCheck::code)).toList();
  }
}
