package io.lazuli.monitor.command.cluster;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.health.Health;
import io.lazuli.monitor.health.HealthCheck;
import io.lazuli.monitor.live.Capacity;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.PgCensus;
import io.lazuli.monitor.state.Roster;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Flag;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.report.PgCounters.Counter;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** {@code ceph status} and {@code ceph health}. */
public final class StatusCommands {
  private static final int PROGRESS_BAR_WIDTH = 28;

  private StatusCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "mon r",
            "status",
            "Shows health, daemons, space, PGs, traffic and the progress of recovery.",
            call -> Reply.of(statusJson(call.view()), () -> statusText(call.view()))),
        Command.of(
            "mon r",
            "health [detail:detail|]",
            "Shows what is wrong; with `detail`, where, and what to do.",
            StatusCommands::health),
        Command.of(
            "osd r",
            "osd stat",
            "Counts the OSDs.",
            call ->
                Reply.of(
                    osdCounts(call.map()),
                    () -> osdLine(call.map()) + "; epoch: e" + call.map().epoch() + "\n")),
        Command.of("pg r", "pg stat", "Counts the PGs by state.", call -> pgStat(call.view())));
  }

  private static Reply health(Invocation call) {
    Health health = Health.of(call.view());
    boolean inDetail = call.args().has("detail");
    return Reply.of(healthJson(health, inDetail), () -> healthText(health, inDetail));
  }

  private static Json healthJson(Health health, boolean inDetail) {
    Json checks = Json.object();
    for (HealthCheck check : health.checks()) {
      Json entry =
          Json.of("severity", check.severity())
              .put("summary", Json.of("message", check.summary()).put("count", check.count()));
      if (inDetail) {
        entry.put(
            "detail", check.details().stream().map(line -> Json.of("message", line)).toList());
      }
      checks.put(check.code(), entry.put("muted", false).put("advice", check.advice()));
    }
    return Json.of("status", health.status()).put("checks", checks).put("mutes", List.of());
  }

  private static String healthText(Health health, boolean inDetail) {
    String summaries =
        health.checks().stream().map(HealthCheck::summary).collect(Collectors.joining("; "));
    List<String> lines = new ArrayList<>(List.of((health.status() + " " + summaries).strip()));
    for (HealthCheck check : inDetail ? health.checks() : List.<HealthCheck>of()) {
      lines.add("[" + check.severity().tag() + "] " + check.code() + ": " + check.summary());
      check.details().forEach(line -> lines.add("    " + line));
      lines.add("    What to do: " + check.advice());
    }
    return Texts.lines(lines);
  }

  private static Json statusJson(ClusterView view) {
    Json progress = Json.object();
    if (view.census().backlog() > 0) {
      progress.put(
          "recovery",
          Json.of("message", "Global Recovery Event")
              .put("progress", view.stats().recoveryProgress(view.map())));
    }
    Roster roster = view.state().roster();
    return Json.of("fsid", view.state().fsid())
        .put("health", healthJson(Health.of(view), false))
        .putAll(MonitorCommands.quorumFields(view))
        .put(
            "monmap",
            Json.of("epoch", roster.epoch())
                .put("min_mon_release_name", Release.CEPH_NAME)
                .put("num_mons", roster.members().size()))
        .put("osdmap", osdCounts(view.map()))
        .put("pgmap", pgSummary(view))
        .put("servicemap", ServiceCommands.serviceMap(view))
        .put("progress_events", progress);
  }

  private static Json osdCounts(OsdMap map) {
    return Json.of("epoch", map.epoch())
        .put("num_osds", map.osds().size())
        .put("num_up_osds", count(map, OsdInfo::isUp))
        .put("num_in_osds", count(map, OsdInfo::isIn))
        .put(
            "num_remapped_pgs",
            map.overrides().values().stream().filter(it -> !it.temp().isEmpty()).count());
  }

  private static Json pgSummary(ClusterView view) {
    PgCensus census = view.census();
    Capacity.Space space = view.capacity().total();
    return Json.of("pgs_by_state", byState(census, "state_name", "count"))
        .put("num_pgs", census.pgs().size())
        .put("num_pools", view.map().pools().size())
        .put("num_objects", census.sum().get(Counter.OBJECTS))
        .put("data_bytes", census.sum().get(Counter.BYTES))
        .put("bytes_used", space.usedBytes())
        .put("bytes_avail", space.availableBytes())
        .put("bytes_total", space.totalBytes())
        .putAll(new Activity(view, view.map().pools()).json());
  }

  private static Reply pgStat(ClusterView view) {
    PgCensus census = view.census();
    Capacity.Space space = view.capacity().total();
    Json summary =
        Json.of("num_pg_by_state", byState(census, "name", "num"))
            .put("num_pgs", census.pgs().size())
            .put("num_bytes", census.sum().get(Counter.BYTES))
            .put("total_bytes", space.totalBytes())
            .put("total_avail_bytes", space.availableBytes())
            .put("total_used_bytes", space.usedBytes());
    return Reply.of(
        Json.of("pg_ready", true).put("pg_summary", summary),
        () ->
            "%d pgs: %s; %s data, %s\n"
                .formatted(
                    census.pgs().size(),
                    String.join(", ", stateLines(census)),
                    Texts.bytes(census.sum().get(Counter.BYTES)),
                    usageLine(space)));
  }

  private static String statusText(ClusterView view) {
    PgCensus census = view.census();
    Activity activity = new Activity(view, view.map().pools());
    Health health = Health.of(view);
    List<String> lines =
        new ArrayList<>(List.of("  cluster:", "    id:     " + view.state().fsid()));
    field(
        lines,
        "health: ",
        Stream.concat(
                Stream.of(health.status().toString()),
                health.checks().stream().map(HealthCheck::summary))
            .toList());

    lines.addAll(List.of("", "  services:"));
    field(
        lines,
        "mon: ",
        List.of(
            view.state().roster().members().size()
                + " daemons, quorum "
                + String.join(",", view.quorum().members())));
    Set<ClusterFlag> flags = view.map().policy().flags();
    field(
        lines,
        "osd: ",
        flags.isEmpty()
            ? List.of(osdLine(view.map()))
            : List.of(osdLine(view.map()), "flags " + Flag.join(flags, ",")));
    ServiceCommands.byService(view)
        .forEach(
            (service, daemons) ->
                field(
                    lines,
                    ByteString.printable(service) + ": ",
                    List.of(daemons.size() + " daemons active")));

    lines.addAll(List.of("", "  data:"));
    field(
        lines,
        "pools:   ",
        List.of(view.map().pools().size() + " pools, " + census.pgs().size() + " pgs"));
    field(
        lines,
        "objects: ",
        List.of(
            census.sum().get(Counter.OBJECTS)
                + " objects, "
                + Texts.bytes(census.sum().get(Counter.BYTES))));
    field(lines, "usage:   ", List.of(usageLine(view.capacity().total())));
    field(
        lines,
        "pgs:     ",
        Stream.concat(activity.backlogLines().stream(), stateLines(census).stream()).toList());

    if (activity.clientLine().isPresent() || activity.recoveryLine().isPresent()) {
      lines.addAll(List.of("", "  io:"));
      field(lines, "client:   ", activity.clientLine().stream().toList());
      field(lines, "recovery: ", activity.recoveryLine().stream().toList());
    }
    if (census.backlog() > 0) {
      lines.addAll(
          List.of(
              "",
              "  progress:",
              "    Global Recovery Event",
              "      " + progressBar(view, activity)));
    }
    return Texts.lines(lines);
  }

  private static String progressBar(ClusterView view, Activity activity) {
    int done = (int) (view.stats().recoveryProgress(view.map()) * PROGRESS_BAR_WIDTH);
    long rate = activity.rate(Counter.OBJECTS_RECOVERED);
    return "["
        + "=".repeat(done)
        + ".".repeat(PROGRESS_BAR_WIDTH - done)
        + "]"
        + (rate > 0 ? " (remaining: " + (view.census().backlog() / rate + 1) + "s)" : "");
  }

  private static void field(List<String> lines, String label, List<String> values) {
    for (int i = 0; i < values.size(); i++) {
      lines.add("    " + (i == 0 ? label : " ".repeat(label.length())) + values.get(i));
    }
  }

  private static List<Json> byState(PgCensus census, String nameField, String countField) {
    return census.countsByState().entrySet().stream()
        .map(e -> Json.of(nameField, e.getKey()).put(countField, e.getValue()))
        .toList();
  }

  private static List<String> stateLines(PgCensus census) {
    return census.countsByState().entrySet().stream()
        .map(e -> e.getValue() + " " + e.getKey())
        .toList();
  }

  private static String usageLine(Capacity.Space space) {
    return "%s used, %s / %s avail"
        .formatted(
            Texts.bytes(space.usedBytes()),
            Texts.bytes(space.availableBytes()),
            Texts.bytes(space.totalBytes()));
  }

  private static String osdLine(OsdMap map) {
    return "%d osds: %d up, %d in"
        .formatted(map.osds().size(), count(map, OsdInfo::isUp), count(map, OsdInfo::isIn));
  }

  private static long count(OsdMap map, Predicate<OsdInfo> wanted) {
    return map.osds().stream().filter(wanted).count();
  }
}
