package io.lazuli.tests.client;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Outcome;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CommandsWithoutClusterTest {
  @TempDir Path folder;

  private Path confFor(int port) throws IOException {
    return Files.writeString(
        folder.resolve("ceph.conf"),
        "[global]\nmon_host = v2:127.0.0.1:" + port + "\nauth_client_required = none\n");
  }

  private Outcome run(String tool, Object... words) {
    return Checkout.lazuli(tool, "-c", folder.resolve("ceph.conf")).with(words).run();
  }

  @Test
  void helpAndMistakesNeedNoCluster() {
    assertThat(run("rados", "--help").assertSucceeded().out())
        .contains("--pool", "put OBJECT FILE");
    assertThat(run("ceph", "--help").assertSucceeded().out()).contains("--watch");
    assertThat(run("rados", "get", "o").assertRefused("usage: get OBJECT FILE").exitCode())
        .isEqualTo(2);
    run("rados", "cache-flush", "o").assertRefused("not supported");
    run("rados", "lspools").assertRefused("ceph.conf");
  }

  @Test
  void aClusterThatIsDownIsNamed() throws IOException {
    try (Socket reserved = new Socket()) {
      reserved.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
      confFor(reserved.getLocalPort());
      run("rados", "lspools").assertRefused("127.0.0.1:" + reserved.getLocalPort());
    }
  }

  @Test
  void aSilentMonitorIsGivenUp() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 8, InetAddress.getLoopbackAddress())) {
      confFor(silent.getLocalPort());
      assertThat(run("ceph", "-s", "--connect-timeout", 1).assertRefused("monitor").exitCode())
          .isEqualTo(110);
    }
  }
}
