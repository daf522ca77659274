package io.lazuli.monitor;

import static io.lazuli.monitor.Monitors.ok;
import static io.lazuli.monitor.Monitors.run;
import static io.lazuli.protocol.testing.Eventually.holds;
import static io.lazuli.protocol.testing.Eventually.result;
import static io.lazuli.protocol.testing.Eventually.take;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.mon.CentralConfig;
import io.lazuli.protocol.mon.LogEntry;
import io.lazuli.protocol.mon.LogMessage;
import io.lazuli.protocol.mon.PoolOp;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.report.OsdBoot;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SingleMonitorTest {
  @TempDir Path folder;
  private Monitors monitors;
  private MonitorClient admin;

  @BeforeEach
  void start() throws Exception {
    monitors = new Monitors(folder, "a");
    admin = monitors.admin();
  }

  @AfterEach
  void stop() throws IOException {
    monitors.close();
  }

  @Test
  void keepsMapsKeysAndGlobalIdsAcrossARestart() throws Exception {
    Credentials reader = monitors.addKey(admin, "client.reader", "mon", "allow r");
    for (int i = 0; i < 25; i++) {
      ok(admin, "osd pool create", "pool", "pool-" + i, "pg_num", 1);
    }
    String before = ok(admin, "osd dump");

    monitors.stop("a");
    result(monitors.start("a").serving());

    MonitorClient later = monitors.connect(reader);
    assertThat(ok(later, "osd dump")).isEqualTo(before);
    assertThat(later.globalId()).isGreaterThan(admin.globalId());
  }

  @Test
  void anOsdBootsFollowsIncrementsAndIsDownOnceItsProcessIsGone() throws Exception {
    MonitorClient osd =
        monitors.client(monitors.addKey(admin, "osd.0", "mon", "allow profile osd"));
    BlockingQueue<OsdMapMessage> maps = new LinkedBlockingQueue<>();
    osd.on(OsdMapMessage.TYPE, maps::add);
    result(osd.start());
    osd.subscribe(Subscribe.OSDMAP, 0, false);
    OsdMap map = take(maps).advance(null).get(0).map();

    try (ServerSocket port = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      EntityAddress address = EntityAddress.of((InetSocketAddress) port.getLocalSocketAddress(), 5);
      osd.send(
          new OsdBoot(
              monitors.fsid,
              1,
              UUID.randomUUID(),
              address,
              map.epoch(),
              1L << 40,
              "impostor",
              "ssd",
              Map.of()));
      osd.send(
          new OsdBoot(
              monitors.fsid,
              0,
              UUID.randomUUID(),
              address,
              map.epoch(),
              1L << 40,
              "host",
              "ssd",
              Map.of()));
      OsdMapMessage.Step step = take(maps).advance(map).get(0);
      assertThat(step.increment()).isPresent();
      assertThat(step.map().osds())
          .singleElement()
          .matches(it -> it.id() == 0 && it.isUp() && it.address().equals(address));
    }
    osd.close();

    holds("the OSD is down", () -> ok(admin, "osd stat").contains("0 up"));
  }

  @Test
  void capabilitiesHoldForCommandsPoolOperationsAndOpenSessions() throws Exception {
    ok(admin, "osd pool create", "pool", "mine", "pg_num", 1);
    ok(admin, "osd pool create", "pool", "theirs", "pg_num", 1);
    MonitorClient user =
        monitors.connect(
            monitors.addKey(
                admin, "client.user", "mon", "profile rbd", "osd", "profile rbd pool=mine"));

    assertThat(run(user, "osd pool create", "pool", "x").result()).isEqualTo(Errno.EACCES.result());
    assertThat(run(user, "auth ls").result()).isEqualTo(Errno.EACCES.result());
    assertThat(result(user.poolOp(PoolOp.Kind.CREATE, 0, "x", 0, -1)).result())
        .isEqualTo(Errno.EPERM.result());
    assertThat(
            result(user.poolOp(PoolOp.Kind.CREATE_SELF_MANAGED_SNAPSHOT, 1, "", 0, -1)).snapshot())
        .contains(2L);
    assertThat(result(user.poolOp(PoolOp.Kind.CREATE_SELF_MANAGED_SNAPSHOT, 2, "", 0, -1)).result())
        .isEqualTo(Errno.EPERM.result());
    ok(user, "osd blocklist", "blocklistop", "add", "addr", "127.0.0.1:0/77");
    assertThat(run(user, "osd blocklist", "blocklistop", "add", "addr", "127.0.0.1:0/0").result())
        .isEqualTo(Errno.EACCES.result());

    ok(admin, "auth caps", "entity", "client.user", "caps", List.of("mon", "allow command fsid"));
    assertThat(run(user, "osd dump").result()).isEqualTo(Errno.EACCES.result());
  }

  @Test
  void aRotatedKeyNoLongerOpensSessions() throws Exception {
    Credentials old = monitors.addKey(admin, "client.user", "mon", "allow r");
    Credentials fresh =
        Keyring.parse(ok(admin, "auth rotate", "entity", "client.user"), "keyring")
            .entries()
            .get(0);

    assertThatThrownBy(() -> monitors.connect(old))
        .cause()
        .isInstanceOfSatisfying(
            ErrnoException.class, e -> assertThat(e.errno()).isEqualTo(Errno.EACCES));
    assertThat(ok(monitors.connect(fresh), "fsid")).contains(monitors.fsid.toString());
  }

  @Test
  void subscribersGetTheLogAndTheirOwnSettings() throws Exception {
    MonitorClient watcher = monitors.client(monitors.admin);
    BlockingQueue<String> seen = new LinkedBlockingQueue<>();
    watcher.on(LogMessage.TYPE, log -> log.entries().forEach(entry -> seen.add(entry.text())));
    watcher.on(CentralConfig.TYPE, config -> seen.add(config.values().toString()));
    result(watcher.start());
    watcher.subscribe("log-warn", 1, false);
    watcher.subscribe(Subscribe.CONFIG, 0, false);

    result(admin.log(LogEntry.Level.INFO, "too quiet"));
    result(admin.log(LogEntry.Level.WARN, "two\nlines"));
    ok(admin, "config set", "who", "osd", "name", "ms_stall_timeout", "value", "7");
    ok(admin, "config set", "who", "client", "name", "rbd_cache", "value", "false");

    holds(
        "both have arrived",
        () -> seen.contains("two lines") && seen.contains("{rbd_cache=false}"));
    assertThat(seen).doesNotContain("too quiet");
    assertThat(result(admin.ping("a"))).contains("\"state\": \"leader\"");
  }

  @Test
  void refusesAStoreThatIsInUseDamagedOrIncomplete() throws Exception {
    Path store = monitors.folderOf("a");
    assertThatThrownBy(() -> monitors.start("a"))
        .hasMessageContaining("cannot listen at 127.0.0.1:");
    assertThatThrownBy(
            () ->
                MonitorStore.join(
                    store, monitors.fsid, monitors.members.get("a"), monitors.monitorKey))
        .hasMessageContaining("is not empty");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(store)))
        .isEqualTo("rwx------");
    monitors.stop("a");

    try (ServerSocket taken =
        new ServerSocket(
            monitors.members.get("a").raftPort(), 1, InetAddress.getLoopbackAddress())) {
      assertThatThrownBy(() -> monitors.start("a"))
          .hasMessageContaining("cannot listen at 127.0.0.1:" + taken.getLocalPort());
    }
    Files.move(store.resolve("raft"), folder.resolve("lost"));
    assertThatThrownBy(() -> monitors.start("a")).hasMessageContaining("has lost its log");
    Files.write(store.resolve("identity"), new byte[] {1}, StandardOpenOption.APPEND);
    assertThatThrownBy(() -> monitors.start("a")).hasMessageContaining("identity is damaged");
  }
}
