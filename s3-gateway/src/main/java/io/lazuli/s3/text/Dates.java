package io.lazuli.s3.text;

import io.netty.handler.codec.DateFormatter;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Date;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The three forms of time in S3. Parsers give null for text that is not of their form. */
public final class Dates {
  private static final DateTimeFormatter ISO =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final Pattern COMPACT = Pattern.compile("\\d{8}T\\d{6}Z");

  private Dates() {}

  /** As in headers: {@code Tue, 27 Mar 2007 19:36:42 GMT}. */
  public static String http(Instant time) {
    return DateFormatter.format(Date.from(time));
  }

  /** As in documents: {@code 2007-03-27T19:36:42.000Z}. */
  public static String iso(Instant time) {
    return ISO.format(time);
  }

  public static @Nullable Instant parseHttp(@Nullable String text) {
    Date date = text == null ? null : DateFormatter.parseHttpDate(text);
    return date == null ? null : date.toInstant();
  }

  /** A time with a zone, or a day. */
  public static @Nullable Instant parseIso(String text) {
    try {
      return text.contains("T")
          ? OffsetDateTime.parse(text).toInstant()
          : LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC);
    } catch (DateTimeException e) {
      return null;
    }
  }

  /** As in signatures: {@code 20070327T193642Z}. */
  public static @Nullable Instant parseCompact(String text) {
    if (!COMPACT.matcher(text).matches()) {
      return null;
    }
    try {
      return LocalDateTime.of(
              Integer.parseInt(text, 0, 4, 10),
              Integer.parseInt(text, 4, 6, 10),
              Integer.parseInt(text, 6, 8, 10),
              Integer.parseInt(text, 9, 11, 10),
              Integer.parseInt(text, 11, 13, 10),
              Integer.parseInt(text, 13, 15, 10))
          .toInstant(ZoneOffset.UTC);
    } catch (DateTimeException e) {
      return null;
    }
  }
}
