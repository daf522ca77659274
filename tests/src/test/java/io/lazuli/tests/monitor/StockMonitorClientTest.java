package io.lazuli.tests.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.encoding.Errno;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Outcome;
import io.lazuli.tests.harness.TestCluster;
import java.nio.file.Path;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Stock clients and the monitor's services, on a whole cluster. */
class StockMonitorClientTest {
  private final TestCluster cluster = TestCluster.sharedLazuli();

  @Test
  void whatStockClientsAskOfAManagerIsAnswered() {
    String script =
        """
        import json, rados, sys, time
        with rados.Rados(conffile=sys.argv[1]) as cluster:
            print(json.loads(cluster.mgr_command('{"prefix": "pg stat", "format": "json"}', b'')[1])['pg_ready'])
            print(cluster.mgr_command('{"prefix": "auth ls"}', b'')[0])
            cluster.service_daemon_register('gateway', 'one', {'zone': 'z'})
            cluster.service_daemon_update({'busy': 'no'})
            while b'busy' not in (status := cluster.mon_command('{"prefix": "service status"}', b'')[1]):
                time.sleep(0.2)
            print(json.loads(status)['gateway'])
            print(json.loads(cluster.ping_monitor('a'))['mon_status']['state'])
        """;

    assertThat(Command.of("/usr/bin/python3", "-c", script, cluster.conf()).ok().lines())
        .containsExactly("True", "-22", "{'one': {'status': {'busy': 'no'}}}", "leader");
    assertThat(cluster.stock("rados", "list-inconsistent-pg", "data").ok().json()).isEmpty();
    Await.until(
        "the service is gone",
        () -> cluster.stock("ceph", "service", "status").ok().json().isEmpty());
  }

  @Test
  void aKeyMadeByStockCephHasOnlyItsCapabilities() {
    Path keyring = cluster.scratch().resolve("reader.keyring");
    cluster
        .stock(
            "ceph", "auth", "get-or-create", "client.only-reads", "mon", "allow r", "-o", keyring)
        .ok();
    Function<String, Outcome> asReader =
        words ->
            cluster
                .stock("ceph", "-n", "client.only-reads", "-k", keyring)
                .with((Object[]) words.split(" "))
                .run();

    assertThat(asReader.apply("osd pool ls").assertSucceeded().lines()).contains("data");
    asReader
        .apply("osd pool create mine")
        .assertRefused("EACCES", "needs the monitor capability 'rw'");
    asReader.apply("auth ls").assertRefused("EACCES");
    cluster.stock("ceph", "auth", "rm", "client.only-reads").ok();
    assertThat(asReader.apply("osd pool ls").exitCode()).isEqualTo(Errno.EACCES.number());
  }

  @Test
  void watchingShowsTheLogAsItGrows() {
    String script =
        """
        import queue, rados, sys
        with rados.Rados(conffile=sys.argv[1]) as cluster:
            lines = queue.Queue()
            cluster.monitor_log2('info', lambda arg, line, *rest: lines.put(line), None)
            lines.get()
            cluster.mon_command('{"prefix": "log", "logtext": ["hello", "watcher"]}', b'')
            while b'hello' not in (line := lines.get()):
                pass
            print(line.decode())
        """;

    assertThat(Command.of("/usr/bin/python3", "-c", script, cluster.conf()).ok().out())
        .contains("mon.a [INF] hello watcher");
  }
}
