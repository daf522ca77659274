package io.lazuli.tests.client;

import io.lazuli.tests.harness.TestCluster;

class CephCommandOnCephTest extends CephCommandContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedCeph();
  }
}
