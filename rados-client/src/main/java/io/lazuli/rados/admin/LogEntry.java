package io.lazuli.rados.admin;

import java.time.Instant;

/** One line of the cluster log. {@code source} is a name such as {@code mon.a}. */
public record LogEntry(Instant time, String source, String channel, Level level, String message) {
  /** How much a line matters, least first. */
  public enum Level {
    DEBUG,
    INFO,
    SECURITY,
    WARN,
    ERROR
  }
}
