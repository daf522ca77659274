package io.lazuli.tools.cluster;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.host.FileDevices;
import io.lazuli.tools.host.Host;
import io.lazuli.tools.host.HostFolder;
import io.lazuli.tools.host.HostRecord;
import io.lazuli.tools.host.HostSetup;
import io.lazuli.tools.host.Operator;
import io.lazuli.tools.host.Ports;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Collectors;

/** One host's entry into a cluster: it trades the token for its own key, and may add a monitor. */
record Joining(JoinToken token, HostFolder folder, String name) {
  private static final Duration CONNECT_TIME = Duration.ofSeconds(20);
  private static final Duration REQUEST_TIME = Duration.ofMinutes(1);

  void run(Ports ports, int wantedMonitors) throws IOException {
    HostSetup setup = new HostSetup(folder);
    setup.requireVacant();
    try (Rados guest = connectWithToken()) {
      Keyring keys = askForKeys(guest, false);
      List<InetSocketAddress> monitors = monitors(keys.entries().get(0));
      if (token.allowsMonitor() && monitors.size() < wantedMonitors) {
        keys = askForKeys(guest, true);
      }
      String operator =
          keys.entries().stream()
              .map(Credentials::name)
              .filter(owner -> !owner.equals(EntityName.MONITORS))
              .findFirst()
              .orElseThrow()
              .toString();
      HostRecord record =
          new HostRecord(
              guest.fsid(), folder.root(), ports, operator, false, FileDevices.DEFAULT, false);
      Closeable lock = folder.lock();
      try (lock) {
        setup.join(record, name, monitors, keys);
        startOrUndo(setup, record, keys);
      }
      Summary.print(folder, record, name + " has joined the cluster " + record.fsid() + ".");
    }
  }

  private void startOrUndo(HostSetup setup, HostRecord record, Keyring keys) throws IOException {
    try (Host host = new Host(folder, record)) {
      host.startDaemons();
      for (Credentials monitorKey : keys.find(EntityName.MONITORS).stream().toList()) {
        host.awaitListening(
            new InetSocketAddress(record.ports().address(), record.ports().raft(0)));
        try (Rados asMonitor = connect(monitorKey.name().toString(), monitorKey.key())) {
          ask(
              asMonitor,
              Command.of("mon add")
                  .with("name", name)
                  .with("addr", Ports.text(record.ports().monitor(0)))
                  .with("raft_port", record.ports().raft(0)));
        }
      }
      host.keep();
    } catch (IOException | RadosException e) {
      setup.undo();
      throw e;
    }
  }

  private Keyring askForKeys(Rados guest, boolean monitorToo) {
    Command join = Command.of("host join").with("name", name).with("mon", monitorToo);
    return Keyring.parse(ask(guest, join), "the monitors' answer");
  }

  private List<InetSocketAddress> monitors(Credentials hostKey) throws IOException {
    try (Rados host = connect(hostKey.name().toString(), hostKey.key())) {
      String dump = ask(host, Command.of("mon dump").with("format", "json"));
      return Operator.monitorsIn(new ObjectMapper().readTree(dump));
    }
  }

  private Rados connectWithToken() throws IOException {
    String wayOut = "; get a new one with lazuli host token on the founding host";
    if (token.expires().isBefore(Instant.now())) {
      throw new IOException("the token expired at " + token.expires() + wayOut);
    }
    try {
      return connect(token.user(), token.key());
    } catch (RadosException.AccessDenied e) {
      throw new IOException("the cluster does not accept this token" + wayOut, e);
    }
  }

  private Rados connect(String user, CryptoKey key) {
    String monHost =
        token.monitors().stream()
            .map(monitor -> "[v2:" + Ports.text(monitor) + "]")
            .collect(Collectors.joining(","));
    return Rados.builder()
        .user(user)
        .set("mon_host", monHost)
        .set("key", key.toBase64())
        .set("auth_client_required", "cephx")
        .set("ms_mon_client_mode", "secure")
        .connectTimeout(CONNECT_TIME)
        .requestTimeout(REQUEST_TIME)
        .connect();
  }

  private static String ask(Rados rados, Command command) {
    return Rados.await(rados.cluster().command(command)).orThrow().toUtf8();
  }
}
