package io.lazuli.tests.s3;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.rados.Rados;
import io.lazuli.s3.Gateway;
import io.lazuli.s3.store.Store;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.util.Random;

/** The shared cluster with its gateway, and further gateways beside it. */
final class SharedS3 {
  private static Rados rados;

  private SharedS3() {}

  static synchronized TestCluster cluster() {
    TestCluster cluster = TestCluster.sharedLazuli();
    if (rados == null) {
      cluster.up("--s3");
      rados = Rados.connect(cluster.conf());
    }
    return cluster;
  }

  static synchronized Rados rados() {
    cluster();
    return rados;
  }

  static Account account() {
    return Account.of(cluster());
  }

  /** Takes names and values. Chores run only when a test runs them. */
  static Config settings(String... settings) {
    Config config =
        Config.empty(EntityName.ADMIN).with("s3_port", "0").with("s3_gc_processor_period", "86400");
    for (int i = 0; i < settings.length; i += 2) {
      config = config.with(settings[i], settings[i + 1]);
    }
    return config;
  }

  static Store store(String... settings) {
    return new Store(rados(), settings(settings), Clock.systemUTC());
  }

  /** A gateway in this process. */
  static Gateway gateway(String... settings) throws IOException {
    return new Gateway(rados(), settings(settings), Clock.systemUTC());
  }

  static Account accountAt(Gateway gateway) {
    return account().at(URI.create("http://127.0.0.1:" + gateway.address().getPort()));
  }

  static byte[] randomBytes(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }
}
