package io.lazuli.monitor.consensus;

import io.lazuli.monitor.state.Change;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.store.CommitMark;
import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.monitor.store.SealedFile;
import io.lazuli.protocol.encoding.DecodeException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.segmented.LogSegment;
import org.apache.ratis.server.raftlog.segmented.LogSegmentPath;
import org.apache.ratis.statemachine.impl.SimpleStateMachineStorage;

/**
 * Reads a store's snapshot and log, and changes nothing. It must run before Ratis opens them, which
 * cuts a segment off at its first bad entry.
 */
final class LogAudit {
  private final MonitorStore store;

  /** The end of the unbroken history that has been read so far. */
  private long reached = RaftLog.INVALID_LOG_INDEX;

  private LogAudit(MonitorStore store) {
    this.store = store;
  }

  /**
   * Passes a store that lacks nothing, or only entries that it never acted on.
   *
   * @throws IOException with the cause and the way out, also if anything is of a newer format
   */
  static void check(MonitorStore store, CommitMark mark) throws IOException {
    LogAudit audit = new LogAudit(store);
    audit.readSnapshot();
    audit.readLog();
    if (audit.reached < mark.index()) {
      throw new IOException(
          "the log in %s is damaged: it breaks off after entry %d, but entries up to %d were committed. %s. A lone monitor needs its folder from a backup; deleting %s instead gives those changes up"
              .formatted(
                  store.raftLogFolder(),
                  audit.reached,
                  mark.index(),
                  store.howToRejoin(),
                  store.commitMarkFile()));
    }
  }

  private void readSnapshot() throws IOException {
    Path newest =
        filesIn(store.raftLogFolder().resolveSibling("sm")).stream()
            .filter(
                file ->
                    SimpleStateMachineStorage.SNAPSHOT_REGEX
                        .matcher(file.getFileName().toString())
                        .matches())
            .max(Comparator.comparingLong(LogAudit::indexOf))
            .orElse(null);
    if (newest != null) {
      SealedFile.read(newest, ClusterState::decode);
      reached = indexOf(newest);
    }
  }

  private void readLog() throws IOException {
    List<LogSegmentPath> segments =
        filesIn(store.raftLogFolder()).stream()
            // Matching would rename an empty segment.
            .filter(file -> file.toFile().length() > 0)
            .map(LogSegmentPath::matchLogSegment)
            .filter(Objects::nonNull)
            .sorted(Comparator.comparing(LogSegmentPath::getStartEnd))
            .toList();
    for (LogSegmentPath segment : segments) {
      try {
        LogSegment.readSegmentFile(
            segment.getPath().toFile(),
            segment.getStartEnd(),
            RaftServerConfigKeys.Log.Appender.BUFFER_BYTE_LIMIT_DEFAULT,
            RaftServerConfigKeys.Log.CorruptionPolicy.WARN_AND_RETURN,
            null,
            this::take);
      } catch (DecodeException e) {
        throw new IOException("cannot read " + segment.getPath() + ": " + e.getMessage(), e);
      }
    }
  }

  private void take(LogEntryProto entry) {
    if (entry.getIndex() == reached + 1) {
      if (entry.hasStateMachineLogEntry()) {
        Change.fromBytes(entry.getStateMachineLogEntry().getLogData().toByteArray());
      }
      reached++;
    }
  }

  private static long indexOf(Path snapshot) {
    return SimpleStateMachineStorage.getTermIndexFromSnapshotFile(snapshot.toFile()).getIndex();
  }

  private static List<Path> filesIn(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.toList();
    }
  }
}
