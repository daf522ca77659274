package io.lazuli.tools.host;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.admin.CommandReply;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A host's own connection to the cluster. Its waits end as soon as a starting daemon dies. */
public final class Operator implements AutoCloseable {
  private final Launch launch;
  private final Rados rados;
  private final ObjectMapper json = new ObjectMapper();

  private Operator(Launch launch, Rados rados) {
    this.launch = launch;
    this.rados = rados;
  }

  /** Connects, waiting this long for monitors that are starting or electing a leader. */
  static Operator connect(HostFolder folder, HostRecord host, Launch launch, Duration patience)
      throws IOException {
    CompletableFuture<Rados> connecting =
        CompletableFuture.supplyAsync(
            () ->
                Rados.builder()
                    .configFile(folder.conf())
                    .user(host.operator())
                    .set("keyring", folder.keyring().toString())
                    .waitForMonitors(true)
                    .connectTimeout(patience)
                    .connect());
    return new Operator(launch, launch.await("the monitors", connecting));
  }

  public Rados rados() {
    return rados;
  }

  public <T> T await(String what, CompletableFuture<T> step) throws IOException {
    return launch.await(what, step);
  }

  public String run(Command command) throws IOException {
    return await("the monitors", rados.cluster().command(command).thenApply(CommandReply::orThrow))
        .toUtf8();
  }

  public JsonNode query(Command command) throws IOException {
    return json.readTree(run(command.with("format", "json")));
  }

  /** The addresses in the answer to {@code mon dump}. */
  public static List<InetSocketAddress> monitorsIn(JsonNode monDump) {
    return monDump
        .path("mons")
        .valueStream()
        .map(
            monitor ->
                EntityAddress.parse(monitor.at("/public_addrs/addrvec/0/addr").asText()).socket())
        .toList();
  }

  @Override
  public void close() {
    rados.close();
  }
}
