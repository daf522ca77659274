package io.lazuli.monitor.state;

import io.lazuli.protocol.encoding.ByteString;
import java.util.regex.Pattern;

/** The rule for the names of monitors, buckets, rules, device classes and profiles. */
public final class Names {
  private static final Pattern VALID = Pattern.compile("[A-Za-z0-9_.-]{1,255}");

  private Names() {}

  /**
   * Returns a name that may be stored.
   *
   * @throws IllegalArgumentException naming the kind and the rule otherwise
   */
  public static String require(String kind, String name) {
    if (!VALID.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "'%s' cannot name a %s: use 1 to 255 letters, digits, '_', '.' or '-'"
              .formatted(ByteString.printable(name), kind));
    }
    return name;
  }
}
