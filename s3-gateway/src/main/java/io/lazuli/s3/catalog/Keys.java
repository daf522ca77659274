package io.lazuli.s3.catalog;

import java.security.SecureRandom;
import java.util.stream.Collectors;

/** Makes keys of the shape that Amazon's have. */
public final class Keys {
  private static final String UPPER = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
  private static final String MIXED = UPPER + "abcdefghijklmnopqrstuvwxyz";
  private static final SecureRandom RANDOM = new SecureRandom();

  private Keys() {}

  public static String newAccessKey() {
    return draw(UPPER, 20);
  }

  public static String newSecret() {
    return draw(MIXED, 40);
  }

  private static String draw(String alphabet, int length) {
    return RANDOM
        .ints(length, 0, alphabet.length())
        .mapToObj(index -> alphabet.substring(index, index + 1))
        .collect(Collectors.joining());
  }
}
