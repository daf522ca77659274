package io.lazuli.rados.admin;

import java.time.Instant;

/** One line of the cluster log. {@code source} is a name such as {@code mon.a}. */
public record LogEntry(Instant time, String source, String channel, Level level, String message) {
  /** How much a line matters, least first. */
  public enum Level {
    /** Of use only in tracing a fault. */
    DEBUG,
    /** An ordinary event. */
    INFO,
    /** Concerns keys or access. */
    SECURITY,
    /** Needs attention. */
    WARN,
    /** Something has failed. */
    ERROR
  }
}
