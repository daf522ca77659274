package io.lazuli.tests.bench;

import static io.lazuli.tests.bench.Contender.CEPH;
import static io.lazuli.tests.bench.Contender.LAZULI;
import static java.util.stream.Collectors.joining;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The report's tables, in Markdown. */
final class Tables {
  private Tables() {}

  /** Each ratio that has a target, and whether it holds. */
  static String targets(List<Row> rows) {
    StringBuilder table =
        heading("Cluster", "Workload", "Figure", "Lazuli", "Ceph", "Ratio", "Target", "Met");
    for (Row row : rows) {
      for (Metric metric : row.targets().keySet().stream().sorted().toList()) {
        double target = row.targets().get(metric);
        table.append(
            line(
                row.suite(),
                row.workload(),
                metric.title,
                withSpread(row, LAZULI, metric),
                withSpread(row, CEPH, metric),
                number(row.ratio(metric)),
                (metric == Metric.RATE ? "≥ " : "≤ ") + number(target),
                verdict(metric.meets(row.ratio(metric), target))));
      }
    }
    return table.toString();
  }

  /** One line of a table that sets a rate of ours beside another's. */
  static String rateLine(String name, double ours, double theirs, double target) {
    return line(
        name,
        number(ours),
        number(theirs),
        number(ours / theirs),
        "≥ " + number(target),
        verdict(ours / theirs >= target));
  }

  private static String verdict(boolean isMet) {
    return isMet ? "yes" : "**no**";
  }

  /** Every median, as Lazuli / Ceph. */
  static String medians(List<Row> rows) {
    StringBuilder table =
        heading(after("Cluster", "Workload", Stream.of(Metric.values()).map(m -> m.title)));
    for (Row row : rows) {
      Stream<String> cells = Stream.of(Metric.values()).map(metric -> both(row, metric));
      table.append(line(after(row.suite(), row.workload(), cells)));
    }
    return table.toString();
  }

  private static String[] after(String first, String second, Stream<String> rest) {
    return Stream.concat(Stream.of(first, second), rest).toArray(String[]::new);
  }

  private static String both(Row row, Metric metric) {
    return row.sorted(LAZULI, metric).isEmpty() && row.sorted(CEPH, metric).isEmpty()
        ? ""
        : number(row.median(LAZULI, metric)) + " / " + number(row.median(CEPH, metric));
  }

  private static String withSpread(Row row, Contender contender, Metric metric) {
    List<Double> values = row.sorted(contender, metric);
    String median = number(row.median(contender, metric));
    return values.size() < 2
        ? median
        : "%s (%s–%s)"
            .formatted(median, number(values.get(0)), number(values.get(values.size() - 1)));
  }

  /** Three significant digits, and no more than two decimals. */
  static String number(double value) {
    if (!Double.isFinite(value)) {
      return "–";
    }
    double rounded = new BigDecimal(value, new MathContext(3)).doubleValue();
    return String.format(
        Locale.ROOT, rounded >= 100 ? "%,.0f" : rounded >= 10 ? "%.1f" : "%.2f", rounded);
  }

  static StringBuilder heading(String... titles) {
    return new StringBuilder(line(titles)).append("|---".repeat(titles.length)).append("|\n");
  }

  static String line(String... cells) {
    return Stream.of(cells).collect(joining(" | ", "| ", " |\n"));
  }
}
