package io.lazuli.protocol.monclient;

import static io.lazuli.protocol.testing.Eventually.result;
import static io.lazuli.protocol.testing.Eventually.take;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.testing.Eventually;
import io.lazuli.protocol.testing.FakeMonitor;
import io.lazuli.protocol.testing.Rig;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MonitorClientTest {
  private final Rig rig =
      new Rig("mon_client_ping_timeout = 1", "mon_client_hunt_interval = 100ms");

  @AfterEach
  void stop() {
    rig.close();
  }

  private void assertStartFails(Config config, Errno errno, String message) {
    assertThatThrownBy(() -> result(rig.client(config, rig.clock).monitors().start()))
        .cause()
        .isInstanceOfSatisfying(ErrnoException.class, e -> assertThat(e.errno()).isEqualTo(errno))
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(strings = {"killed", "paused"})
  void requestsSubscriptionsAndTheGlobalIdMoveToAnotherMonitor(String fate) throws Exception {
    List<FakeMonitor> monitors = List.of(rig.addMonitor(), rig.addMonitor());
    monitors.forEach(monitor -> monitor.answersCommands = false);
    MonitorClient client = rig.startClient(rig.admin).monitors();
    long globalId = client.globalId();
    client.subscribe(Subscribe.OSDMAP, 5, false);
    client.subscribe("log-info", 3, true);
    client.delivered(Subscribe.OSDMAP, 8);
    client.delivered("log-info", 3);
    CompletableFuture<CommandResult> answer =
        client.command("{\"prefix\":\"status\"}", ByteString.EMPTY);
    Eventually.holds(
        "a monitor has the command",
        () -> monitors.stream().anyMatch(monitor -> !monitor.commands.isEmpty()));
    int used = monitors.get(0).commands.isEmpty() ? 1 : 0;
    FakeMonitor spare = monitors.get(1 - used);
    spare.answersCommands = true;

    CountDownLatch thaw = new CountDownLatch(1);
    if (fate.equals("killed")) {
      monitors.get(used).close();
    } else {
      monitors.get(used).freezeUntil(thaw);
    }
    try {
      assertThat(result(answer).output().text()).isEqualTo("{\"prefix\":\"status\"}");
    } finally {
      thaw.countDown();
    }
    assertThat(take(spare.subscriptions).interests())
        .containsEntry(Subscribe.OSDMAP, new Subscribe.Interest(9, false))
        .doesNotContainKey("log-info");
    assertThat(client.globalId()).isEqualTo(globalId);
  }

  @Test
  void clusterThatIsDownIsNamedQuickly() throws Exception {
    FakeMonitor monitor = rig.addMonitor();
    monitor.close();
    assertStartFails(
        rig.config(rig.admin),
        Errno.ECONNREFUSED,
        monitor.address().socketText() + " (connection refused); is the cluster up?");
  }

  @Test
  void silentMonitorTimesOut() throws Exception {
    CountDownLatch thaw = new CountDownLatch(1);
    rig.addMonitor().freezeUntil(thaw);
    try {
      assertStartFails(
          rig.config(rig.admin).with("client_mount_timeout", "200ms"),
          Errno.ETIMEDOUT,
          "no monitor answered within 200ms");
    } finally {
      thaw.countDown();
    }
  }

  @Test
  void monitorOfAnotherClusterIsNamed() throws Exception {
    rig.addMonitor();
    assertStartFails(
        rig.config(rig.admin).with("fsid", new UUID(9, 9).toString()),
        Errno.EPERM,
        "belongs to cluster " + FakeMonitor.FSID);
  }

  @Test
  void oneMonitorIsReachedByNameOrRank() throws Exception {
    rig.addMonitor();
    MonitorClient client = rig.startClient(rig.admin).monitors();
    assertThat(result(client.ping("a"))).isEqualTo("{}");
    assertThat(result(client.ping("0"))).isEqualTo("{}");
    assertThatThrownBy(() -> result(client.ping("z")))
        .cause()
        .hasMessage("there is no monitor 'z'");
  }

  @Test
  void closingFailsWhatIsPendingAndWhatFollows() throws Exception {
    rig.addMonitor().answersCommands = false;
    MonitorClient client = rig.startClient(rig.admin).monitors();
    CompletableFuture<CommandResult> pending = client.command("{}", ByteString.EMPTY);
    client.close();
    assertThatThrownBy(() -> result(pending)).cause().hasMessageContaining("closed");
    assertThatThrownBy(() -> result(client.statfs(Optional.empty())))
        .cause()
        .hasMessageContaining("closed");
  }
}
