package io.lazuli.tools.status;

import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.Map;

/** Writes Prometheus's text format, in which the samples of one metric must stand together. */
final class Exposition {
  private final Map<String, StringBuilder> families = new LinkedHashMap<>();

  /** One metric. Labels alternate between names and values. */
  record Family(String name, StringBuilder lines) {
    void add(double value, String... labels) {
      addSuffixed("", value, labels);
    }

    void addSuffixed(String suffix, double value, String... labels) {
      lines.append(name).append(suffix);
      for (int i = 0; i < labels.length; i += 2) {
        String escaped =
            labels[i + 1].replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
        lines
            .append(i == 0 ? '{' : ',')
            .append(labels[i])
            .append("=\"")
            .append(escaped)
            .append('"');
      }
      lines.append(labels.length > 0 ? "} " : " ").append(number(value)).append('\n');
    }
  }

  Family gauge(String name, String help) {
    return family(name, "gauge", help);
  }

  Family counter(String name, String help) {
    return family(name, "counter", help);
  }

  Family histogram(String name, String help) {
    return family(name, "histogram", help);
  }

  static String number(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }

  private Family family(String name, String type, String help) {
    return new Family(
        name,
        families.computeIfAbsent(
            name,
            unused ->
                new StringBuilder(
                    "# HELP " + name + " " + help + "\n# TYPE " + name + " " + type + "\n")));
  }

  @Override
  public String toString() {
    return String.join("", families.values());
  }
}
