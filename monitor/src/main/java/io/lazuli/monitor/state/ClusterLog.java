package io.lazuli.monitor.state;

import io.lazuli.protocol.mon.LogEntry;
import java.util.List;
import java.util.stream.Stream;

/**
 * The end of the cluster log.
 *
 * @param version how many entries there have ever been
 */
public record ClusterLog(long version, List<LogEntry> entries) {
  public static final int MAX_ENTRIES = 1000;
  public static final int MAX_TEXT_LENGTH = 2048;
  public static final String CLUSTER_CHANNEL = "cluster";
  public static final String AUDIT_CHANNEL = "audit";

  static final ClusterLog EMPTY = new ClusterLog(0, List.of());

  public ClusterLog {
    entries =
        List.copyOf(entries.subList(Math.max(0, entries.size() - MAX_ENTRIES), entries.size()));
  }

  /** The kept entries from a version on; the first entry ever has version 1. */
  public List<LogEntry> from(long first) {
    long wanted = Math.max(0, version - first + 1);
    return entries.subList(entries.size() - (int) Math.min(wanted, entries.size()), entries.size());
  }

  ClusterLog with(List<LogEntry> more) {
    return more.isEmpty()
        ? this
        : new ClusterLog(
            version + more.size(), Stream.concat(entries.stream(), more.stream()).toList());
  }
}
