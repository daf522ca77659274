package io.lazuli.tools.client;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Text in aligned columns. A heading that starts with {@code >} aligns its column right. */
public final class Table {
  private final List<List<String>> rows = new ArrayList<>();
  private final List<Boolean> right;

  public Table(String... headings) {
    right = Stream.of(headings).map(heading -> heading.startsWith(">")).toList();
    rows.add(Stream.of(headings).map(heading -> heading.replaceFirst("^>", "")).toList());
  }

  public void add(Object... cells) {
    rows.add(Stream.of(cells).map(cell -> Printer.oneLine(cell.toString())).toList());
  }

  public boolean isEmpty() {
    return rows.size() == 1;
  }

  public void print(Printer out) {
    int[] widths = new int[right.size()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - row.get(i).length());
        line.append(right.get(i) ? padding + row.get(i) : row.get(i) + padding).append("  ");
      }
      out.line(line.toString().stripTrailing());
    }
  }
}
