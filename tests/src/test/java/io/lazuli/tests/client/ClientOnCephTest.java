package io.lazuli.tests.client;

import io.lazuli.tests.harness.TestCluster;

class ClientOnCephTest extends ClientContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedCeph();
  }
}
