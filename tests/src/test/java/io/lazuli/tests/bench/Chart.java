package io.lazuli.tests.bench;

import java.util.List;
import java.util.Locale;

/** The report's chart: each rate that has a target, as a multiple of Ceph's. */
final class Chart {
  private static final int WIDTH = 760;
  private static final int BARS_LEFT = 260;
  private static final int BARS_WIDTH = 430;
  private static final int LINE = 20;

  private Chart() {}

  static String svg(List<Row> allRows) {
    List<Row> rows =
        allRows.stream().filter(row -> row.targets().containsKey(Metric.RATE)).toList();
    double longest = rows.stream().mapToDouble(row -> row.ratio(Metric.RATE)).max().orElse(1);
    double unit = BARS_WIDTH / Math.max(1, longest);
    StringBuilder body = new StringBuilder();
    int y = LINE;
    String suite = "";
    for (Row row : rows) {
      if (!row.suite().equals(suite)) {
        suite = row.suite();
        y += LINE + 6;
        body.append(format("<text x='12' y='%d' font-weight='bold'>%s</text>\n", y, suite));
      }
      y += LINE;
      body.append(bar(row, y, unit));
    }
    return format(
        """
        <svg xmlns='http://www.w3.org/2000/svg' width='%1$d' height='%2$d' font-family='sans-serif' font-size='13'>
        <rect width='%1$d' height='%2$d' fill='white'/>
        <text x='12' y='22' font-size='15' font-weight='bold'>Lazuli's rate as a multiple of Ceph's, same machine and clients</text>
        <line x1='%3$.0f' x2='%3$.0f' y1='46' y2='%4$d' stroke='#555' stroke-dasharray='3'/>
        <text x='%3$.0f' y='42' text-anchor='middle' fill='#555'>Ceph</text>
        %5$s</svg>
        """,
        WIDTH, y + LINE, BARS_LEFT + unit, y + 8, body);
  }

  private static String bar(Row row, int y, double unit) {
    double ratio = row.ratio(Metric.RATE);
    return format(
        """
        <text x='24' y='%1$d'>%2$s</text>
        <rect x='%3$d' y='%4$d' width='%5$.0f' height='14' fill='%6$s'/>
        <text x='%7$.0f' y='%1$d'>%8$.2f×</text>
        """,
        y,
        row.workload(),
        BARS_LEFT,
        y - 12,
        ratio * unit,
        ratio >= 1 ? "#26619c" : "#c0563a",
        BARS_LEFT + Math.max(1, ratio) * unit + 6,
        ratio);
  }

  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
