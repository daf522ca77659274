package io.lazuli.tests.bench;

import io.lazuli.tests.harness.TestCluster;
import java.time.Duration;
import java.util.function.ToDoubleFunction;

/**
 * What a workload runs on: one contender's cluster in one round.
 *
 * @param time how long a timed workload lasts
 * @param cephRate Ceph's median rate so far in a workload of this suite, by name
 */
record Trial(TestCluster cluster, Duration time, ToDoubleFunction<String> cephRate) {
  static final String POOL = "bench";
  private static final int PGS = 32;

  void createReplicatedPool(String name, int copies) {
    ceph("osd", "pool", "create", name, PGS, PGS, "replicated", "--size", copies);
    finishPool(name);
  }

  void createErasurePool(String name, int k, int m) {
    String shape = "plugin=isa k=%d m=%d crush-failure-domain=osd".formatted(k, m);
    ceph((Object[]) ("osd erasure-code-profile set " + name + " " + shape).split(" "));
    ceph("osd", "pool", "create", name, PGS, PGS, "erasure", name);
    ceph("osd", "pool", "set", name, "allow_ec_overwrites", true);
    finishPool(name);
  }

  private void finishPool(String name) {
    ceph("osd", "pool", "application", "enable", name, "rbd");
    cluster.awaitClean((int) cluster.daemons().stream().filter(d -> d.startsWith("osd.")).count());
  }

  void ceph(Object... words) {
    cluster.stock("ceph", words).ok();
  }
}
