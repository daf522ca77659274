package io.lazuli.tests.client;

import io.lazuli.tests.harness.TestCluster;

class ClientTest extends ClientContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedLazuli();
  }
}
