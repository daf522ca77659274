package io.lazuli.protocol.config;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sizes and durations as people write them. Parsing throws {@link IllegalArgumentException}. */
public final class Quantities {
  private static final String SIZE_PREFIXES = "KMGTPE";
  private static final Pattern SIZE =
      Pattern.compile("(?i)(\\d{1,20}(?:\\.\\d{1,9})?)\\s*(?:([KMGTPE])i?)?B?");
  private static final Pattern TIME_PART =
      Pattern.compile("\\s*(\\d{1,18}(?:\\.\\d{1,9})?|\\.\\d{1,9})\\s*([a-z]*)");

  private Quantities() {}

  /**
   * Reads {@code 4096}, {@code 4K}, {@code 1.5GiB}. As in Ceph, all prefixes are powers of 1024.
   */
  public static long parseBytes(String text) {
    Matcher parts = SIZE.matcher(text.strip());
    if (!parts.matches()) {
      throw new IllegalArgumentException("expected a size such as 4096, 64K or 2G");
    }
    String prefix = parts.group(2);
    int power = prefix == null ? 0 : SIZE_PREFIXES.indexOf(prefix.toUpperCase(Locale.ROOT)) + 1;
    return toLong(new BigDecimal(parts.group(1)).multiply(BigDecimal.valueOf(1L << (10 * power))));
  }

  /** The shortest exact form that {@link #parseBytes} reads. */
  public static String formatBytes(long bytes) {
    int power = bytes == 0 ? 0 : Long.numberOfTrailingZeros(bytes) / 10;
    return power == 0
        ? Long.toString(bytes)
        : (bytes >> (10 * power)) + SIZE_PREFIXES.substring(power - 1, power);
  }

  /** Reads {@code 30}, {@code 0.5}, {@code 250ms}, {@code 1h 30m}; a bare number is seconds. */
  public static Duration parseDuration(String text) {
    String lowered = text.strip().toLowerCase(Locale.ROOT);
    Matcher part = TIME_PART.matcher(lowered);
    Duration total = Duration.ZERO;
    int position = 0;
    do {
      if (!part.region(position, lowered.length()).lookingAt()
          || (part.group(2).isEmpty() && (position > 0 || part.end() < lowered.length()))) {
        throw notADuration();
      }
      BigDecimal unit = BigDecimal.valueOf(timeUnit(part.group(2)).toNanos());
      total = total.plusNanos(toLong(new BigDecimal(part.group(1)).multiply(unit)));
      position = part.end();
    } while (position < lowered.length());
    return total;
  }

  /** A short form that {@link #parseDuration} reads, exact to the millisecond. */
  public static String formatDuration(Duration duration) {
    long millis = duration.toMillis();
    for (String unit : List.of("d", "h", "m", "s")) {
      long unitMillis = timeUnit(unit).toMillis();
      if (millis != 0 && millis % unitMillis == 0) {
        return millis / unitMillis + unit;
      }
    }
    return millis == 0 ? "0" : millis + "ms";
  }

  private static Duration timeUnit(String word) {
    return switch (word) {
      case "ms" -> Duration.ofMillis(1);
      case "", "s", "sec", "second", "seconds" -> Duration.ofSeconds(1);
      case "m", "min", "minute", "minutes" -> Duration.ofMinutes(1);
      case "h", "hr", "hour", "hours" -> Duration.ofHours(1);
      case "d", "day", "days" -> Duration.ofDays(1);
      case "w", "wk", "week", "weeks" -> Duration.ofDays(7);
      default -> throw notADuration();
    };
  }

  private static IllegalArgumentException notADuration() {
    return new IllegalArgumentException("expected a duration such as 30, 250ms, 10m or 2h");
  }

  private static long toLong(BigDecimal number) {
    if (number.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) > 0) {
      throw new IllegalArgumentException("the number is too large");
    }
    return number.longValue();
  }
}
