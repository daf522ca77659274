package io.lazuli.tests.bench;

import io.lazuli.tests.harness.Scratch;
import io.lazuli.tests.harness.TestCluster;
import java.util.List;
import java.util.stream.Stream;

/** A system under test. Both get filled devices on the same disk, and cephx. */
enum Contender {
  /** First in each round, since the tail-latency workload is paced by Ceph's top rate. */
  CEPH,
  LAZULI;

  TestCluster start(List<String> shape) {
    return this == CEPH
        ? TestCluster.realCephIn(Scratch.onDisk(), flags(shape, "--auth", "cephx"))
        : TestCluster.lazuliIn(Scratch.onDisk(), flags(shape, "--auth", "cephx", "--fill"));
  }

  private static Object[] flags(List<String> shape, String... more) {
    return Stream.concat(shape.stream(), Stream.of(more)).toArray();
  }
}
