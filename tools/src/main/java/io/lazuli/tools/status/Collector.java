package io.lazuli.tools.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.monitor.Monitor;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the monitors and the OSDs. Not thread-safe. */
final class Collector implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Collector.class);
  private static final String USER = "client.status";
  private static final Duration MONITOR_TIMEOUT = Duration.ofSeconds(5);

  /** One OSD that hangs must not hold the page up. */
  private static final Duration OSD_TIMEOUT = Duration.ofSeconds(2);

  private final ObjectMapper mapper = new ObjectMapper();
  private final Monitor monitor;
  private final Path conf;
  private @Nullable Rados rados;

  Collector(Monitor monitor, Path conf) {
    this.monitor = monitor;
    this.conf = conf;
  }

  Snapshot snapshot() throws IOException {
    JsonNode osdMap = ask(Command.of("osd dump"));
    List<Integer> up = new ArrayList<>();
    for (JsonNode osd : osdMap.path("osds")) {
      if (osd.path("up").asBoolean()) {
        up.add(osd.path("osd").asInt());
      }
    }
    SortedMap<Integer, JsonNode> perf = tell(up, "perf dump");
    return new Snapshot(
        Instant.now(),
        ask(Command.of("status")),
        ask(Command.of("health").with("detail", "detail")),
        ask(Command.of("df")),
        ask(Command.of("osd pool stats")),
        ask(Command.of("osd df").with("output_method", "tree")),
        osdMap,
        ask(Command.of("mon dump")),
        perf);
  }

  /** The answers of those OSDs that give one in time. */
  SortedMap<Integer, JsonNode> tell(Collection<Integer> osds, String prefix) throws IOException {
    SortedMap<Integer, CompletableFuture<byte[]>> pending = new TreeMap<>();
    SortedMap<Integer, JsonNode> answers = new TreeMap<>();
    try {
      for (int osd : osds) {
        pending.put(
            osd,
            client()
                .cluster()
                .tellOsd(osd, Command.of(prefix).with("format", "json"))
                .thenApply(reply -> reply.orThrow().toArray()));
      }
    } catch (RuntimeException e) {
      LOG.warn("cannot ask the OSDs as {}: {}", USER, e.getMessage());
    }
    for (Map.Entry<Integer, CompletableFuture<byte[]>> call : pending.entrySet()) {
      try {
        answers.put(call.getKey(), mapper.readTree(call.getValue().join()));
      } catch (CompletionException e) {
        LOG.debug("osd.{} did not answer '{}'", call.getKey(), prefix, e);
      }
    }
    return answers;
  }

  @Override
  public void close() {
    if (rados != null) {
      rados.close();
    }
  }

  private JsonNode ask(Command command) throws IOException {
    CommandResult result;
    try {
      result =
          monitor
              .run(command.with("format", "json").toJson())
              .orTimeout(MONITOR_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
              .join();
    } catch (CompletionException e) {
      throw new IOException(
          "This monitor has no quorum. Start the other monitors, or check the network between them.",
          e);
    }
    if (result.result() != 0) {
      throw new IOException(result.status());
    }
    return mapper.readTree(result.output().array());
  }

  /** A client whose key can read the maps and nothing else. */
  private Rados client() throws IOException {
    if (rados == null) {
      Command makeKey =
          Command.of("auth get-or-create-key")
              .with("entity", USER)
              .with("caps", List.of("mon", "allow r"));
      rados =
          Rados.builder()
              .configFile(conf)
              .user(USER)
              .set("key", ask(makeKey).path("key").asText())
              .connectTimeout(MONITOR_TIMEOUT)
              .requestTimeout(OSD_TIMEOUT)
              .connect();
    }
    return rados;
  }
}
