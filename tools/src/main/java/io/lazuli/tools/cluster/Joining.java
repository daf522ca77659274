package io.lazuli.tools.cluster;

import com.fasterxml.jackson.databind.JsonNode;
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
import java.util.Optional;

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
    Optional<Credentials> monitorKey = keys.find(EntityName.MONITORS);
    try (Host host = new Host(folder, record)) {
      host.startDaemons();
      if (monitorKey.isPresent()) {
        addMonitor(host, record.ports(), monitorKey.get());
      }
      host.keep();
    } catch (IOException | RadosException e) {
      setup.undo();
      throw e;
    }
  }

  private void addMonitor(Host host, Ports ports, Credentials monitorKey) throws IOException {
    host.awaitListening(new InetSocketAddress(ports.address(), ports.raft(0)));
    Rados asMonitor = connect(monitorKey.name().toString(), monitorKey.key());
    try (asMonitor) {
      ask(
          asMonitor,
          Command.of("mon add")
              .with("name", name)
              .with("addr", Ports.text(ports.monitor(0)))
              .with("raft_port", ports.raft(0)));
    } catch (RadosException.TimedOut unknown) {
      // It may be a member now, and erasing the second of two monitors would end the quorum.
      System.err.printf(
          "lazuli host join: mon.%s runs, but its entry was not confirmed; see lazuli ceph mon stat%n",
          name);
    }
  }

  private Keyring askForKeys(Rados guest, boolean monitorToo) {
    Command join = Command.of("host join").with("name", name).with("mon", monitorToo);
    return Keyring.parse(ask(guest, join), "the monitors' answer");
  }

  /** Also refuses a name that a monitor has: two hosts would pass for one failure domain. */
  private List<InetSocketAddress> monitors(Credentials hostKey) throws IOException {
    try (Rados host = connect(hostKey.name().toString(), hostKey.key())) {
      JsonNode dump =
          new ObjectMapper().readTree(ask(host, Command.of("mon dump").with("format", "json")));
      if (dump.path("mons").findValuesAsText("name").contains(name)) {
        throw new IOException("the cluster has a host " + name + " already; give another --name");
      }
      return Operator.monitorsIn(dump);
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
    } catch (RadosException e) {
      throw new IOException(
          e.getMessage() + "; check the network, and run lazuli up on the founding host", e);
    }
  }

  private Rados connect(String user, CryptoKey key) {
    return Rados.builder()
        .user(user)
        .set("mon_host", Ports.monHost(token.monitors()))
        .set("key", key.toBase64())
        .set("auth_client_required", "cephx")
        .set("ms_mon_client_mode", "secure")
        .waitForMonitors(false)
        .connectTimeout(CONNECT_TIME)
        .requestTimeout(REQUEST_TIME)
        .connect();
  }

  private static String ask(Rados rados, Command command) {
    return Rados.await(rados.cluster().command(command)).orThrow().toUtf8();
  }
}
