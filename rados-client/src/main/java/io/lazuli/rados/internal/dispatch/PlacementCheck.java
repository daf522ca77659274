package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.rados.admin.Command;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Asks a monitor where the PG of a slow request lives. Ceph's CRUSH disagrees with ours for a few
 * PGs in 100,000, and its OSDs drop a misdirected request without a word.
 */
final class PlacementCheck {
  private static final int REPEAT_SECONDS = 3;
  private static final Pattern ANSWER =
      Pattern.compile("\"epoch\":\\s*(\\d{1,9}).*\"acting\":\\s*\\[([\\d,\\s]*)]", Pattern.DOTALL);

  private final MonitorClient monitors;
  private final RequestTable table;
  private final Set<PgId> recent = ConcurrentHashMap.newKeySet();
  private long periodStartNanos = System.nanoTime();

  PlacementCheck(MonitorClient monitors, RequestTable table) {
    this.monitors = monitors;
    this.table = table;
  }

  /** Called by one timer. */
  void check(Set<PgId> slow) {
    if (System.nanoTime() - periodStartNanos > TimeUnit.SECONDS.toNanos(REPEAT_SECONDS)) {
      periodStartNanos = System.nanoTime();
      recent.clear();
    }
    for (PgId pg : slow) {
      if (recent.add(pg)) {
        String command =
            Command.of("pg map").with("pgid", pg.toString()).with("format", "json").toJson();
        var unused =
            monitors
                .command(command, ByteString.EMPTY)
                .orTimeout(REPEAT_SECONDS, TimeUnit.SECONDS)
                .thenAccept(answer -> apply(pg, answer));
      }
    }
  }

  private void apply(PgId pg, CommandResult result) {
    Matcher answer = ANSWER.matcher(result.output().text());
    if (result.result() == 0 && answer.find()) {
      List<Integer> acting =
          Stream.of(answer.group(2).split(",", -1))
              .filter(osd -> !osd.isBlank())
              .map(osd -> Integer.parseInt(osd.strip()))
              .toList();
      table.correct(pg, new Epoch(Integer.parseInt(answer.group(1))), acting);
    }
  }
}
