package io.lazuli.tests.block;

import io.lazuli.tests.harness.TestCluster;

class ImagesOnCephTest extends ImagesContract {
  @Override
  TestCluster cluster() {
    return TestCluster.sharedCeph();
  }

  /** Ceph's monitor takes a second over each snapshot. */
  @Override
  int steps() {
    return 8;
  }
}
