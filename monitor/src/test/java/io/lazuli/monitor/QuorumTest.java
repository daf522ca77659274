package io.lazuli.monitor;

import static io.lazuli.monitor.Monitors.ok;
import static io.lazuli.monitor.Monitors.run;
import static io.lazuli.protocol.testing.Eventually.holds;
import static io.lazuli.protocol.testing.Eventually.result;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.monitor.state.Roster;
import io.lazuli.monitor.store.MonitorStore;
import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.monclient.MonitorClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class QuorumTest {
  @TempDir Path folder;

  @Test
  void survivesTheLossOfItsLeaderAndAMinoritySaysWhyItChangesNothing() throws Exception {
    try (Monitors monitors = new Monitors(folder, "a", "b", "c", "d", "e")) {
      MonitorClient admin = monitors.admin();
      ok(admin, "osd pool create", "pool", "first", "pg_num", 1);
      bearsTheLossOfTwoAndShrinksToThree(monitors, admin);
      String firstLeader = leaderOf(admin);

      monitors.stop(firstLeader);
      ok(admin, "osd pool create", "pool", "second", "pg_num", 1);
      holds(
          "health names the lost monitor",
          () -> ok(admin, "health", "detail", "detail").contains("mon." + firstLeader + " addr"));
      String secondLeader = leaderOf(admin);
      String follower =
          monitors.running.keySet().stream()
              .filter(name -> !name.equals(secondLeader))
              .findAny()
              .orElseThrow();
      assertThat(run(admin, "mon ok-to-stop", "ids", follower).result())
          .isEqualTo(Errno.EBUSY.result());
      assertThat(run(admin, "mon rm", "name", follower).result()).isEqualTo(Errno.EBUSY.result());

      monitors.stop(secondLeader);
      CommandResult refusal = run(admin, "osd pool create", "pool", "third", "pg_num", 1);
      assertThat(refusal.result()).isEqualTo(Errno.ETIMEDOUT.result());
      assertThat(refusal.status())
          .contains("mon." + follower + " has no quorum", "2 of the monitors [a, b, c]");

      monitors.start(firstLeader);
      holds("there is a quorum", () -> run(admin, "quorum_status").result() == 0);
      assertThat(ok(admin, "osd pool ls")).isEqualTo("first\nsecond\n");

      rejoinsAfterLosingItsLog(monitors, admin, secondLeader);
    }
  }

  private static void bearsTheLossOfTwoAndShrinksToThree(Monitors monitors, MonitorClient admin)
      throws Exception {
    monitors.stop("d");
    monitors.stop("e");
    ok(admin, "config-key set", "key", "kept", "val", "yes");
    holds("health names both", () -> ok(admin, "health").contains("2/5 mons down"));
    assertThat(run(admin, "mon ok-to-stop", "ids", "c").result()).isEqualTo(Errno.EBUSY.result());
    ok(admin, "mon rm", "name", "d");
    ok(admin, "mon rm", "name", "e");
  }

  /** Does what the monitor's refusal says. */
  private static void rejoinsAfterLosingItsLog(Monitors monitors, MonitorClient admin, String name)
      throws Exception {
    Path store = monitors.folderOf(name);
    Files.move(store.resolve("raft"), store.resolve("lost"));
    assertThatThrownBy(() -> monitors.start(name))
        .hasMessageContainingAll("ceph mon rm " + name, store.resolve("rejoin").toString());

    ok(admin, "mon rm", "name", name);
    Files.createFile(store.resolve("rejoin"));
    Monitor newcomer = monitors.start(name);
    assertThat(add(admin, monitors.members.get(name)).status()).startsWith("adding mon." + name);

    result(newcomer.serving());
    assertThat(ok(admin, "mon stat")).contains("3 mons");

    Files.createFile(store.resolve("rejoin"));
    assertThatThrownBy(() -> monitors.start(name)).isInstanceOf(IOException.class);
    assertThat(store.resolve("raft")).as("the log of a monitor that runs").exists();
    Files.delete(store.resolve("rejoin"));
  }

  @Test
  void growsFromASnapshotAndOutlivesItsFounder() throws Exception {
    try (Monitors monitors = new Monitors(folder, "a")) {
      MonitorClient admin = monitors.admin();
      String value = "x".repeat(60_000);
      for (int i = 0; i < 45; i++) {
        ok(admin, "config-key set", "key", "key-" + i, "val", value);
      }
      Path log = MonitorStore.open(monitors.folderOf("a")).raftLogFolder();
      holds(
          "the start of the log is trimmed",
          () -> Arrays.stream(log.toFile().list()).noneMatch(name -> name.startsWith("log_0-")));

      Set<Long> globalIds = new HashSet<>(Set.of(admin.globalId()));
      for (String name : List.of("b", "c")) {
        Roster.Member member = monitors.reserve(name);
        assertThat(add(admin, member).status()).contains("start it first");
        MonitorStore.join(monitors.folderOf(name), monitors.fsid, member, monitors.monitorKey);
        Monitor joiner = monitors.start(name);
        assertThat(add(admin, member).status()).startsWith("adding mon." + name);
        result(joiner.serving());
      }
      holds("the client knows all three", () -> admin.monMap().members().size() == 3);
      CommandResult viaFollower =
          result(admin.tell("c", Desk.json("config-key get", "key", "key-3"), ByteString.EMPTY));
      assertThat(viaFollower.output().text()).isEqualTo(value);

      ok(admin, "mon rm", "name", "a");
      result(monitors.running.remove("a").ended());

      assertThat(ok(admin, "config-key get", "key", "key-0")).isEqualTo(value);
      assertThat(ok(admin, "mon stat")).contains("2 mons");
      assertThat(globalIds.add(monitors.admin().globalId())).isTrue();

      String follower = leaderOf(admin).equals("b") ? "c" : "b";
      ok(admin, "mon rm", "name", follower);
      monitors
          .running
          .remove(follower)
          .ended()
          .handle((done, failure) -> true)
          .get(60, TimeUnit.SECONDS);
      ok(admin, "config-key rm", "key", "key-0");
      assertThat(ok(admin, "mon stat")).contains("1 mons");
    }
  }

  @Test
  void aMonitorWithAnotherKeyCannotJoin() throws Exception {
    try (Monitors monitors = new Monitors(folder, "a")) {
      Roster.Member stranger = monitors.reserve("b");
      MonitorClient admin = monitors.admin();
      MonitorStore.join(
          monitors.folderOf("b"),
          monitors.fsid,
          stranger,
          Credentials.generateAdmin(EntityName.MONITORS));
      Monitor joiner = monitors.start("b");

      assertThat(add(admin, stranger).result()).isEqualTo(Errno.ETIMEDOUT.result());
      assertThat(joiner.serving()).isNotDone();
      assertThat(ok(admin, "mon stat")).contains("1 mons");
    }
  }

  private static CommandResult add(MonitorClient admin, Roster.Member member) {
    return run(
        admin,
        "mon add",
        "name",
        member.name(),
        "addr",
        member.address().socketText(),
        "raft_port",
        member.raftPort());
  }

  private static String leaderOf(MonitorClient client) {
    return Desk.parse(ok(client, "quorum_status")).get("quorum_leader_name").asText();
  }
}
