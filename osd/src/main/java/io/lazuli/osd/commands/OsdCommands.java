package io.lazuli.osd.commands;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.bluestore.zoned.ZonedSpace;
import io.lazuli.osd.clients.ActiveRequest;
import io.lazuli.osd.loop.Shards;
import io.lazuli.osd.settings.LiveConfig;
import io.lazuli.osd.settings.OsdSettings;
import io.lazuli.protocol.caps.OsdCaps;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.config.Setting;
import io.lazuli.protocol.config.Spelling;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Runs the commands that operators send to one OSD. Every answer is JSON. Thread-safe. */
public final class OsdCommands {
  /** What this software calls itself, ending in the Ceph release whose protocol it speaks. */
  public static final String VERSION =
      "lazuli version "
          + Objects.requireNonNullElse(
              OsdCommands.class.getPackage().getImplementationVersion(), "development")
          + " pacific";

  private static final Set<String> OPEN_TO_ALL =
      Set.of(
          "get_command_descriptions",
          "version",
          MonitoringCommands.PERF_DUMP,
          MonitoringCommands.ZONES);
  private static final int MAX_COMMAND_LENGTH = 16 << 10;
  private static final int MAX_DUMPED_REQUESTS = 1000;

  /** Loaded with the first command, since Jackson takes a while to start. */
  private static final class Json {
    static final ObjectMapper MAPPER = new ObjectMapper();
  }

  private final Map<String, Command> commands = new TreeMap<>();

  /**
   * Keeps JSON off the shards' threads, where loading Jackson would stall every client. Its queue
   * holds one command for each connection, which is not read until that one is answered.
   */
  private final Executor jsonThread =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.MINUTES,
          new LinkedBlockingQueue<>(),
          new DefaultThreadFactory("osd-commands", true));

  private final Shards shards;
  private final LiveConfig config;
  private final MonitoringCommands monitoring;

  /** The fields of {@code status} that only the process knows come from {@code status}. */
  public OsdCommands(
      Shards shards,
      LiveConfig config,
      Optional<ZonedSpace> zonedSpace,
      Supplier<Map<String, Object>> status) {
    this.shards = shards;
    this.config = config;
    this.monitoring = new MonitoringCommands(shards, zonedSpace);
    List<Command> all = new ArrayList<>(new PgCommands(shards).all());
    all.addAll(monitoring.all());
    all.addAll(
        List.of(
            Command.of(
                "get_command_descriptions",
                "Describes every command, for tools.",
                args -> completedFuture(describeAll())),
            Command.of(
                "version",
                "Shows the version.",
                args -> completedFuture(Map.of("version", VERSION))),
            Command.of("status", "Shows the OSD's state and maps.", args -> status(status.get())),
            Command.of("ops", "Lists the requests in flight.", args -> requests(Duration.ZERO)),
            Command.of(
                "dump_ops_in_flight",
                "Lists the requests in flight.",
                args -> requests(Duration.ZERO)),
            Command.of(
                "dump_blocked_ops",
                "Lists the slow requests.",
                args -> requests(config.timing().complaintTime())),
            Command.of(
                "config show", "Shows the OSD's settings.", args -> completedFuture(settings())),
            new Command(
                "config get",
                List.of(Map.of("name", "var", "type", "CephString")),
                "Shows one setting.",
                args -> completedFuture(setting(Command.text(args, "var"))))));
    all.forEach(command -> commands.put(command.prefix(), command));
  }

  /** Runs a command given as a JSON object. */
  public CompletableFuture<CommandResult> run(String json, OsdCaps caps) {
    return completedFuture(json).thenComposeAsync(text -> start(text, caps), jsonThread);
  }

  private CompletableFuture<CommandResult> start(String json, OsdCaps caps) {
    try {
      JsonNode arguments = parse(json);
      Command command = find(Command.text(arguments, "prefix"));
      if (!caps.allowsEverything() && !OPEN_TO_ALL.contains(command.prefix())) {
        throw new ErrnoException(Errno.EPERM, "this command needs the capability osd 'allow *'");
      }
      return command
          .action()
          .apply(arguments)
          .thenApplyAsync(answer -> render(answer, arguments.path("format").asText()), jsonThread);
    } catch (ErrnoException refusal) {
      return completedFuture(render(refusal, ""));
    }
  }

  /** The answer of {@code perf dump}. */
  public CompletableFuture<JsonNode> perfDump() {
    return monitoring
        .perfDump()
        .thenApplyAsync(figures -> Json.MAPPER.valueToTree(figures), jsonThread);
  }

  private static JsonNode parse(String json) {
    if (json.length() > MAX_COMMAND_LENGTH) {
      throw new ErrnoException(
          Errno.EINVAL, "a command has at most " + MAX_COMMAND_LENGTH + " characters");
    }
    try {
      return Json.MAPPER.readTree(json);
    } catch (JsonProcessingException e) {
      throw new ErrnoException(Errno.EINVAL, "the command is not JSON");
    }
  }

  private Command find(String prefix) {
    Command command = commands.get(prefix);
    if (command == null) {
      throw new ErrnoException(
          Errno.EINVAL, "unknown command; an OSD knows " + String.join(", ", commands.keySet()));
    }
    return command;
  }

  private static CommandResult render(Object answer, String format) {
    if (answer instanceof ErrnoException refusal) {
      return CommandResult.failure(refusal.errno(), String.valueOf(refusal.getMessage()));
    }
    try {
      return CommandResult.success(
          "",
          format.equals("json")
              ? Json.MAPPER.writeValueAsString(answer)
              : Json.MAPPER.writerWithDefaultPrettyPrinter().writeValueAsString(answer) + "\n");
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Map<String, Object> describeAll() {
    Map<String, Object> all = new TreeMap<>();
    commands.values().forEach(c -> all.put("cmd%03d".formatted(all.size()), c.describe()));
    return all;
  }

  private CompletableFuture<?> status(Map<String, Object> process) {
    return shards
        .askAll(shard -> shard.pgs().copyCount())
        .thenApply(
            counts -> {
              Map<String, Object> status = new LinkedHashMap<>(process);
              status.put("num_pgs", counts.stream().mapToInt(count -> count).sum());
              return status;
            });
  }

  private CompletableFuture<?> requests(Duration minAge) {
    return shards
        .askAll(
            shard ->
                shard.requests().olderThan(minAge, shard.nanoTime()).stream()
                    .limit(MAX_DUMPED_REQUESTS)
                    .map(request -> describe(request, shard.nanoTime()))
                    .toList())
        .thenApply(lists -> lists.stream().flatMap(List::stream).toList())
        .thenApply(all -> new TreeMap<>(Map.of("ops", all, "num_ops", all.size())));
  }

  private static Map<String, Object> describe(ActiveRequest request, long nowNanos) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("description", request.toString());
    fields.put("age", request.age(nowNanos).toNanos() / 1e9);
    fields.put("type_data", Map.of("flag_point", request.state()));
    return fields;
  }

  /** Only the OSD's own settings: among the others is its key. */
  private Map<String, String> settings() {
    Map<String, String> values = new TreeMap<>();
    for (Setting<?> setting : OsdSettings.ALL) {
      values.put(
          setting.name(), config.config().text(setting.name()).orElse(setting.defaultText()));
    }
    return values;
  }

  private Map<String, String> setting(String name) {
    Map<String, String> all = settings();
    String value = all.get(name);
    if (value == null) {
      String hint =
          Spelling.nearest(name, all.keySet()).map(n -> "; did you mean " + n + "?").orElse("");
      throw new ErrnoException(
          Errno.ENOENT, "an OSD has no setting " + ByteString.printable(name) + hint);
    }
    return Map.of(name, value);
  }
}
