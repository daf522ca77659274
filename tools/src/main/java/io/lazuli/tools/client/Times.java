package io.lazuli.tools.client;

import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;

/** Local times, in the stock tools' forms. */
public final class Times {
  private Times() {}

  /** Such as {@code 2026-01-31T09:05:00.000000+0100}. */
  public static String stamp(Instant time) {
    return format("uuuu-MM-dd'T'HH:mm:ss.SSSSSSZ", time);
  }

  public static String format(String pattern, Instant time) {
    return DateTimeFormatter.ofPattern(pattern, Locale.US)
        .format(time.atZone(ZoneId.systemDefault()));
  }
}
