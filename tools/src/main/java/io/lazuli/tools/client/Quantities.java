package io.lazuli.tools.client;

import io.lazuli.tools.cli.ByteSize;
import java.math.BigDecimal;
import java.math.RoundingMode;
import picocli.CommandLine.TypeConversionException;

/** Sizes as the stock tools read and print them: K, M, G and so on are powers of 1024. */
public final class Quantities {
  private static final String PREFIXES = "KMGTPE";

  private Quantities() {}

  public static long parseBytes(String what, String text) {
    try {
      return new ByteSize().convert(text);
    } catch (TypeConversionException e) {
      throw new IllegalArgumentException(what + ": " + e.getMessage(), e);
    }
  }

  public static long parseCount(String what, String text) {
    if (!text.matches("[0-9]{1,18}")) {
      throw new IllegalArgumentException(what + " must be a whole number, not '" + text + "'");
    }
    return Long.parseLong(text);
  }

  /** Such as {@code 0 B}, {@code 4 MiB} or {@code 1.5 GiB}. */
  public static String formatBytes(long bytes) {
    int power = bytes < 1024 ? 0 : (63 - Long.numberOfLeadingZeros(bytes)) / 10;
    if (power == 0) {
      return bytes + " B";
    }
    long unit = 1L << (10 * power);
    int decimals = bytes % unit == 0 || bytes / unit >= 10 ? 0 : 1;
    BigDecimal scaled =
        BigDecimal.valueOf(bytes)
            .divide(BigDecimal.valueOf(unit), decimals, RoundingMode.HALF_EVEN);
    return scaled.toPlainString() + " " + PREFIXES.charAt(power - 1) + "iB";
  }
}
