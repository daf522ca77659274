package io.lazuli.tests.block;

import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.net.InetSocketAddress;
import java.net.URI;

/** A {@code lazuli nbd} process. Closing it is a SIGKILL. */
record NbdExport(Command.Running running) implements AutoCloseable {
  static NbdExport start(TestCluster cluster, Object... words) {
    Command.Running running = cluster.ours("nbd", words).start();
    Await.until(
        "the export", () -> running.outputSoFar().endsWith("\n") || !running.process().isAlive());
    if (!running.process().isAlive()) {
      throw new AssertionError(running.await());
    }
    return new NbdExport(running);
  }

  String uri(int export) {
    return running.outputSoFar().lines().toList().get(export).substring("serving ".length());
  }

  InetSocketAddress address() {
    URI uri = URI.create(uri(0));
    return new InetSocketAddress(uri.getHost(), uri.getPort());
  }

  void stop() {
    running.process().destroy();
    running.await();
  }

  @Override
  public void close() {
    running.close();
  }
}
