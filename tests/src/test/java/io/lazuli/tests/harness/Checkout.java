package io.lazuli.tests.harness;

import java.nio.file.Path;

/** The checkout under test. */
public final class Checkout {
  private Checkout() {}

  public static Path path(String relative) {
    return Path.of(System.getProperty("lazuli.checkout", "..")).resolve(relative).toAbsolutePath();
  }

  /** {@code ./lazuli} with these words. */
  public static Command lazuli(Object... words) {
    return Command.of(path("lazuli")).with(words);
  }
}
