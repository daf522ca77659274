package io.lazuli.monitor.command;

import io.lazuli.crush.Weights;
import io.lazuli.protocol.entity.EntityAddress;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Numbers and times as Ceph's tools print them. */
public final class Texts {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSSZ", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final List<String> BYTE_UNITS =
      List.of(" B", " KiB", " MiB", " GiB", " TiB", " PiB", " EiB");
  private static final int KIBI = 1024;

  private Texts() {}

  public static String time(Instant time) {
    return TIME.format(time);
  }

  /** Such as "4.0 GiB" or "123 MiB". */
  public static String bytes(long bytes) {
    int unit = 0;
    double value = (double) bytes;
    for (; Math.abs(value) >= KIBI; unit++) {
      value /= KIBI;
    }
    return decimal(value, unit > 0 && value < 10 ? 1 : 0) + BYTE_UNITS.get(unit);
  }

  public static String decimal(double value, int places) {
    return String.format(Locale.ROOT, "%." + places + "f", value);
  }

  /** A fixed-point weight, such as "1.00000". */
  public static String weight(long weight) {
    return decimal(Weights.toDouble(weight), 5);
  }

  /** A quotient that is zero where the whole is. */
  public static double ratio(double part, double whole) {
    return whole == 0 ? 0 : part / whole;
  }

  /** An address in the JSON form of Ceph's address vectors. */
  public static Json addressVector(EntityAddress address) {
    Json entry =
        Json.of("type", "v2")
            .put("addr", address.socketText())
            .put("nonce", Integer.toUnsignedLong(address.nonce()));
    return Json.of("addrvec", address.equals(EntityAddress.NONE) ? List.of() : List.of(entry));
  }

  public static String lines(Collection<?> items) {
    return items.stream().map(item -> item + "\n").collect(Collectors.joining());
  }
}
