package io.lazuli.tests.client;

import io.lazuli.tests.harness.TestCluster;

class CommandsOnCephTest extends CommandsContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedCeph();
  }
}
