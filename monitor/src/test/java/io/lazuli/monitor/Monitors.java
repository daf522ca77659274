package io.lazuli.monitor;

import static io.lazuli.protocol.testing.Eventually.result;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.monitor.state.Roster;
import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.monclient.HuntingMonitorClient;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Real monitors in this process, on free loopback ports, with cephx. */
final class Monitors implements AutoCloseable {
  final UUID fsid = UUID.randomUUID();
  final Credentials admin = Credentials.generateAdmin(EntityName.ADMIN);
  final Credentials monitorKey = Credentials.generateAdmin(EntityName.MONITORS);
  final Map<String, Roster.Member> members = new TreeMap<>();
  final Map<String, Monitor> running = new TreeMap<>();

  private final Path folder;
  private final List<AutoCloseable> clients = new ArrayList<>();

  Monitors(Path folder, String... names) throws Exception {
    this.folder = folder;
    for (String name : names) {
      reserve(name);
    }
    for (String name : names) {
      MonitorStore.found(
          folderOf(name), name, fsid, List.copyOf(members.values()), Keyring.of(admin, monitorKey));
      start(name);
    }
    for (Monitor monitor : running.values()) {
      result(monitor.serving());
    }
  }

  Path folderOf(String name) {
    return folder.resolve(name);
  }

  Roster.Member reserve(String name) throws IOException {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket first = new ServerSocket(0, 1, loopback);
        ServerSocket second = new ServerSocket(0, 1, loopback)) {
      members.put(
          name,
          new Roster.Member(
              name, new InetSocketAddress(loopback, first.getLocalPort()), second.getLocalPort()));
    }
    return members.get(name);
  }

  Monitor start(String name) throws IOException {
    Config config =
        Config.empty(EntityName.mon(name))
            .with("mon_data", folderOf(name).toString())
            .with("mon_snapshot_interval", "20");
    running.put(name, Monitor.start(config, List.of()));
    return running.get(name);
  }

  void stop(String name) {
    running.remove(name).close();
  }

  /** Stops a monitor, and leaves its store as a power cut would: without a last snapshot. */
  void cutPower(String name) throws IOException {
    Path store = folderOf(name);
    Path image = Files.createTempDirectory(folder, "image");
    // First, because the log is never behind it.
    Files.copy(store.resolve("committed"), image.resolve("committed"));
    Files.copy(store.resolve("identity"), image.resolve("identity"));
    try (Stream<Path> files = Files.walk(store.resolve("raft"))) {
      for (Path file : files.toList()) {
        Files.copy(file, image.resolve(store.relativize(file)));
      }
    }
    stop(name);
    if (Files.exists(store.resolve("global-ids"))) {
      Files.copy(store.resolve("global-ids"), image.resolve("global-ids"));
    }
    Files.move(store, Files.createTempDirectory(folder, "stopped").resolve(name));
    Files.move(image, store);
  }

  /** The segment that a stopped monitor was writing. */
  Path openSegmentOf(String name) throws IOException {
    try (Stream<Path> files = Files.list(MonitorStore.open(folderOf(name)).raftLogFolder())) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("log_inprogress"))
          .findAny()
          .orElseThrow();
    }
  }

  MonitorClient admin() throws Exception {
    return connect(admin);
  }

  MonitorClient connect(Credentials who) throws Exception {
    MonitorClient client = client(who);
    result(client.start());
    return client;
  }

  /** A client that has not started yet. */
  MonitorClient client(Credentials who) {
    String hosts =
        running.keySet().stream()
            .map(name -> members.get(name).address().toString())
            .collect(Collectors.joining(","));
    Config config =
        Config.empty(who.name()).with("mon_host", hosts).with("key", who.key().toBase64());
    boolean isOsd = who.name().type() == EntityType.OSD;
    Messenger messenger =
        isOsd
            ? Msgr2Messenger.forDaemon(config, EntityId.osd(Integer.parseInt(who.name().id())))
            : Msgr2Messenger.forClient(config);
    MonitorClient client = new HuntingMonitorClient(messenger, config);
    clients.addAll(List.of(client, messenger));
    return client;
  }

  Credentials addKey(MonitorClient admin, String name, String... caps) throws Exception {
    String keyring = ok(admin, "auth get-or-create", "entity", name, "caps", List.of(caps));
    return Keyring.parse(keyring, "keyring").entries().get(0);
  }

  static CommandResult run(MonitorClient client, String prefix, Object... arguments) {
    return client
        .command(Desk.json(prefix, arguments), ByteString.EMPTY)
        .orTimeout(90, TimeUnit.SECONDS)
        .join();
  }

  static String ok(MonitorClient client, String prefix, Object... arguments) {
    CommandResult result = run(client, prefix, arguments);
    assertThat(result.result()).as(prefix + ": " + result.status()).isZero();
    return result.output().text();
  }

  @Override
  public void close() throws IOException {
    try {
      for (AutoCloseable client : clients) {
        client.close();
      }
    } catch (Exception e) {
      throw new IOException(e);
    } finally {
      running.values().parallelStream().forEach(Monitor::close);
    }
  }
}
