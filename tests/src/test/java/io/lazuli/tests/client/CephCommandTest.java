package io.lazuli.tests.client;

import io.lazuli.tests.harness.TestCluster;

class CephCommandTest extends CephCommandContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedLazuli();
  }
}
