package io.lazuli.protocol.config;

import io.lazuli.protocol.encoding.ByteString;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * One setting, defined once: {@link Config#get} reads by it and the manual is written from it. Each
 * module keeps its own as constants of one class, with a list {@code ALL}.
 *
 * @param name in lower case with underscores; Ceph's name where Ceph has the setting
 * @param defaultText the default as one would write it
 * @param range the allowed values, in words
 * @param parser throws {@link IllegalArgumentException} with the cause
 */
public record Setting<T>(
    String name,
    String unit,
    T defaultValue,
    String defaultText,
    String range,
    String description,
    Function<String, T> parser) {

  public static Setting<Integer> count(
      String name, int defaultValue, int min, int max, String description) {
    return ranged(
        name, "count", defaultValue, min, max, description, Setting::parseInteger, String::valueOf);
  }

  public static Setting<Long> bytes(
      String name, long defaultValue, long min, long max, String description) {
    return ranged(
        name,
        "bytes",
        defaultValue,
        min,
        max,
        description,
        Quantities::parseBytes,
        Quantities::formatBytes);
  }

  public static Setting<Duration> duration(
      String name, Duration defaultValue, Duration min, Duration max, String description) {
    return ranged(
        name,
        "time",
        defaultValue,
        min,
        max,
        description,
        Quantities::parseDuration,
        Quantities::formatDuration);
  }

  public static Setting<Double> ratio(
      String name, double defaultValue, double min, double max, String description) {
    return ranged(
        name, "ratio", defaultValue, min, max, description, Setting::parseRatio, String::valueOf);
  }

  public static Setting<Boolean> flag(String name, boolean defaultValue, String description) {
    return new Setting<>(
        name,
        "flag",
        defaultValue,
        String.valueOf(defaultValue),
        "true, false",
        description,
        Setting::parseFlag);
  }

  /** Any text. Its default may use variables such as {@code $name}. */
  public static Setting<String> text(String name, String defaultValue, String description) {
    return new Setting<>(name, "text", defaultValue, defaultValue, "", description, text -> text);
  }

  /** One or more of an enum's constants, written in lower case, in order of preference. */
  public static <E extends Enum<E>> Setting<List<E>> choices(
      String name, List<E> defaultValue, String description) {
    Class<E> type = defaultValue.get(0).getDeclaringClass();
    String defaultText = defaultValue.stream().map(Setting::word).collect(Collectors.joining(" "));
    return new Setting<>(
        name,
        "words",
        defaultValue,
        defaultText,
        words(type),
        description,
        text ->
            Arrays.stream(text.split("[,;\\s]+", -1))
                .map(word -> parseChoice(type, word))
                .toList());
  }

  /** The manual's table of some settings. */
  public static String markdownTable(List<Setting<?>> settings) {
    StringBuilder table =
        new StringBuilder(
            "| Setting | Unit | Default | Range | Meaning |\n|---|---|---|---|---|\n");
    for (Setting<?> setting : settings) {
      String shownDefault = setting.defaultText.isEmpty() ? "" : "`" + setting.defaultText + "`";
      table.append(
          "| `%s` | %s | %s | %s | %s |\n"
              .formatted(
                  setting.name, setting.unit, shownDefault, setting.range, setting.description));
    }
    return table.toString();
  }

  /**
   * Reads a value of this setting.
   *
   * @throws ConfigException naming the setting, the value and the cause
   */
  public T parse(String text) {
    try {
      return parser.apply(text.strip());
    } catch (IllegalArgumentException e) {
      throw new ConfigException(
          name + " = " + ByteString.printable(text) + ": " + e.getMessage(), e);
    }
  }

  private static <T extends Comparable<T>> Setting<T> ranged(
      String name,
      String unit,
      T defaultValue,
      T min,
      T max,
      String description,
      Function<String, T> parser,
      Function<T, String> printer) {
    String range = printer.apply(min) + " to " + printer.apply(max);
    return new Setting<>(
        name,
        unit,
        defaultValue,
        printer.apply(defaultValue),
        range,
        description,
        text -> {
          T value = parser.apply(text);
          if (value.compareTo(min) < 0 || value.compareTo(max) > 0) {
            throw new IllegalArgumentException("must be from " + range);
          }
          return value;
        });
  }

  private static int parseInteger(String text) {
    try {
      return Integer.parseInt(text);
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("expected a whole number below 2^31", e);
    }
  }

  private static double parseRatio(String text) {
    try {
      return new BigDecimal(text).doubleValue();
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException("expected a number such as 0.85", e);
    }
  }

  private static boolean parseFlag(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on", "1" -> true;
      case "false", "no", "off", "0" -> false;
      default -> throw new IllegalArgumentException("expected true or false");
    };
  }

  private static <E extends Enum<E>> E parseChoice(Class<E> type, String text) {
    return EnumSet.allOf(type).stream()
        .filter(constant -> word(constant).equalsIgnoreCase(text.replace('-', '_')))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("expected one of " + words(type)));
  }

  private static <E extends Enum<E>> String words(Class<E> type) {
    return EnumSet.allOf(type).stream().map(Setting::word).collect(Collectors.joining(", "));
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
