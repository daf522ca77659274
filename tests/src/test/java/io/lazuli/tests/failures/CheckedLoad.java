package io.lazuli.tests.failures;

import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;

/**
 * A stock client that writes and checks without pause. Closing it has it read everything back, and
 * fails the test if any write was lost or applied twice, or any read was stale.
 */
final class CheckedLoad implements AutoCloseable {
  private final Command.Running client;

  private CheckedLoad(Command.Running client) {
    this.client = client;
  }

  static CheckedLoad start(TestCluster cluster, String pool) {
    CheckedLoad load = new CheckedLoad(script("run", cluster, pool).start());
    load.awaitProgress();
    return load;
  }

  /** Checks, without writing, that the pool holds what the last load left. */
  static void verify(TestCluster cluster, String pool) {
    script("verify", cluster, pool).ok();
  }

  /** Waits until every worker has begun and finished ten operations. */
  void awaitProgress() {
    long goal = rounds() + 2;
    Await.until("the client to go on", () -> rounds() >= goal);
  }

  @Override
  public void close() {
    try (client) {
      client.process().destroy();
      client.await().assertSucceeded();
    }
  }

  private long rounds() {
    if (!client.process().isAlive()) {
      throw new AssertionError("the client ended: " + client.await());
    }
    return client.outputSoFar().lines().filter(line -> line.startsWith("round ")).count();
  }

  private static Command script(String verb, TestCluster cluster, String pool) {
    return Command.of(
        "/usr/bin/python3",
        Checkout.path("tests/src/test/python/checked_load.py"),
        verb,
        cluster.conf(),
        pool,
        cluster.scratch().resolve(pool + ".json"));
  }
}
