package io.lazuli.tools.cli;

/** Chooses whether a command logs. {@link LogSetup} decides where to. */
public final class Logging {
  /** The environment variable that holds a level, such as {@code debug}. */
  static final String LEVEL_VARIABLE = "LAZULI_LOG";

  private Logging() {}

  /** Spares a short command the start-up of Logback. Call it before any logger exists. */
  public static void silenceUnlessAsked() {
    if (System.getenv(LEVEL_VARIABLE) == null) {
      System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
      System.setProperty("slf4j.internal.verbosity", "WARN");
    }
  }
}
