package io.lazuli.tests.block;

import io.lazuli.tests.harness.TestCluster;

class ImagesTest extends ImagesContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedLazuli();
  }

  @Override
  int steps() {
    return 100;
  }
}
