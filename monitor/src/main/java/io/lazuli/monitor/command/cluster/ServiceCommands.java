package io.lazuli.monitor.command.cluster;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.Texts;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.live.ServiceRegistry;
import io.lazuli.monitor.state.ClusterLog;
import io.lazuli.protocol.mon.LogEntry;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The cluster log, and the clients that have registered as services. */
public final class ServiceCommands {
  private static final int DEFAULT_LOG_LINES = 20;

  private ServiceCommands() {}

  public static List<Command> all() {
    return List.of(
        Command.of(
            "log rw", "log <logtext...>", "Adds a line to the cluster log.", ServiceCommands::log),
        Command.of(
            "log r",
            "log last [num:int] [level:debug|info|sec|warn|error] [channel]",
            "Shows the end of the log. The channels are `cluster`, `audit` and `*`.",
            ServiceCommands::last),
        Command.of(
            "mon r",
            "service dump",
            "Lists the registered services.",
            call -> Reply.json(serviceMap(call.view()))),
        Command.of(
            "mon r",
            "service status",
            "Shows what each registered service last reported.",
            ServiceCommands::status));
  }

  static Map<String, List<ServiceRegistry.Daemon>> byService(ClusterView view) {
    return view.live().services().daemons().stream()
        .collect(
            Collectors.groupingBy(
                ServiceRegistry.Daemon::service, TreeMap::new, Collectors.toList()));
  }

  static Json serviceMap(ClusterView view) {
    Json services = Json.object();
    byService(view)
        .forEach(
            (service, daemons) -> {
              Json entries = Json.of("summary", "");
              daemons.forEach(
                  daemon ->
                      entries.put(
                          daemon.name(),
                          Json.of("start_stamp", daemon.started())
                              .put("gid", daemon.globalId())
                              .put("addr", daemon.address())
                              .put("metadata", daemon.metadata())));
              services.put(service, Json.of("daemons", entries));
            });
    return Json.of("services", services);
  }

  private static Reply status(Invocation call) {
    Json services = Json.object();
    byService(call.view())
        .forEach(
            (service, daemons) -> {
              Json entries = Json.object();
              daemons.forEach(
                  daemon -> entries.put(daemon.name(), Json.of("status", daemon.status())));
              services.put(service, entries);
            });
    return Reply.json(services);
  }

  private static Reply log(Invocation call) {
    call.draft().info(String.join(" ", call.args().list("logtext")));
    return Reply.done();
  }

  private static Reply last(Invocation call) {
    LogEntry.Level least =
        LogEntry.Level.valueOf(
            call.args().optional("level").orElse("info").toUpperCase(Locale.ROOT));
    String channel = call.args().optional("channel").orElse(ClusterLog.CLUSTER_CHANNEL);
    List<LogEntry> matching =
        call.state().log().entries().stream()
            .filter(
                entry ->
                    entry.level().compareTo(least) >= 0
                        && (channel.equals("*") || channel.equals(entry.channel())))
            .toList();
    List<LogEntry> shown =
        matching.subList(
            Math.max(0, matching.size() - call.args().number("num", DEFAULT_LOG_LINES)),
            matching.size());
    List<Json> json =
        shown.stream()
            .map(
                entry ->
                    Json.of("name", entry.name())
                        .put("rank", entry.sender())
                        .put("stamp", entry.time())
                        .put("seq", entry.sequence())
                        .put("channel", entry.channel())
                        .put("priority", "[" + entry.level().tag() + "]")
                        .put("message", entry.text()))
            .toList();
    return Reply.of(json, () -> Texts.lines(shown.stream().map(ServiceCommands::line).toList()));
  }

  private static String line(LogEntry entry) {
    return "%s %s (%s) %d : %s [%s] %s"
        .formatted(
            Texts.time(entry.time()),
            entry.name(),
            entry.sender(),
            entry.sequence(),
            entry.channel(),
            entry.level().tag(),
            entry.text());
  }
}
