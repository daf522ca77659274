package io.lazuli.tests.bench;

import static io.lazuli.tests.bench.Trial.POOL;

import io.lazuli.tests.bench.Workload.Suite;
import io.lazuli.tests.harness.Await;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The workloads and their targets. No suite's devices take more than 6 GiB together. */
final class Suites {
  static final int SMALL = 4096;
  static final int LARGE = 4 << 20;
  private static final int LARGE_OBJECTS = 128;
  private static final int CACHED_OBJECTS = 8192;

  private static final String SMALL_WRITES = "4 KiB writes, depth 128";
  private static final String IMAGE = "disk";

  private Suites() {}

  static List<Suite> all() {
    return List.of(
        objects("one", "1 OSD", 1, "4G", 2),
        objects("three", "3 OSDs, 3 copies", 3, "2G", 2.5),
        block(),
        erasure(),
        S3Load.suite());
  }

  private static Suite objects(String key, String title, int osds, String size, double writeGain) {
    RadosBench small = new RadosBench(POOL, "small", SMALL);
    RadosBench serial = new RadosBench(POOL, "serial", SMALL);
    RadosBench cached = new RadosBench(POOL, "cached", SMALL);
    RadosBench large = new RadosBench(POOL, "large", LARGE);
    JavaClient java = new JavaClient("java", SMALL);
    JavaClient serialJava = new JavaClient("serial", SMALL);
    return new Suite(
        key,
        title,
        List.of("--osds", Integer.toString(osds), "--size", size),
        List.of(
            Workload.of(SMALL_WRITES, trial -> small.write(trial, 128))
                .after(trial -> trial.createReplicatedPool(POOL, osds))
                .after(Suites::warmUp)
                .undoneBy(small::remove)
                .aimingAt(
                    Map.of(
                        Metric.RATE,
                        writeGain,
                        Metric.CPU_MICROS,
                        1.0 / 3,
                        Metric.WRITTEN_PER_BYTE,
                        0.75)),
            Workload.of("4 KiB writes, depth 1", trial -> serial.write(trial, 1)).aimingAt(1.5),
            Workload.of("4 KiB random reads, depth 128", trial -> small.readRandomly(trial, 128))
                .aimingAt(1.3),
            // Above, the faster writer has more to read, and so finds less of it in its cache.
            Workload.of(
                    "4 KiB random reads, depth 128, from cache",
                    trial -> cached.readRandomly(trial, 128))
                .after(trial -> cached.write(trial, 128, CACHED_OBJECTS))
                .after(trial -> cached.readAll(trial, 128)),
            Workload.of("4 KiB writes at half of Ceph's top rate, fio", Suites::pacedWrites)
                .aimingAt(Map.of(Metric.P999_MILLIS, 0.5)),
            Workload.of(SMALL_WRITES + ", Java client", trial -> java.write(trial, 128))
                .undoneBy(java::remove),
            Workload.of("4 KiB writes, depth 1, Java client", trial -> serialJava.write(trial, 1)),
            Workload.of(
                "4 KiB random reads, depth 128, Java client",
                trial -> java.readRandomly(trial, 128)),
            Workload.of("4 MiB writes", trial -> large.write(trial, 16, LARGE_OBJECTS))
                .undoneBy(large::remove)
                .aimingAt(1),
            Workload.of("4 MiB reads", trial -> large.readAll(trial, 16)).aimingAt(1)));
  }

  private static Suite block() {
    return new Suite(
        "block",
        "Block device, 3 copies",
        List.of("--osds", "3", "--size", "2G"),
        List.of(
            Workload.of("4 KiB random writes, depth 64", trial -> overwrite(trial, trial.time()))
                .after(trial -> trial.createReplicatedPool(POOL, 3))
                .after(trial -> createFilledImage(trial, POOL))
                .aimingAt(2),
            Workload.of("Sequential writes of 4 MiB", trial -> sweep(trial, "write")).aimingAt(1),
            Workload.of("Sequential reads of 4 MiB", trial -> sweep(trial, "read")).aimingAt(1)));
  }

  private static Suite erasure() {
    String coded = "coded";
    RadosBench large = new RadosBench(coded, "large", LARGE);
    return new Suite(
        "erasure",
        "Erasure-coded 4+2",
        List.of("--osds", "6", "--size", "1G"),
        List.of(
            Workload.of("4 KiB overwrites, depth 64", trial -> overwrite(trial, trial.time()))
                .after(trial -> trial.createReplicatedPool(POOL, 3))
                .after(trial -> trial.createErasurePool(coded, 4, 2))
                .after(trial -> createFilledImage(trial, coded))
                .aimingAt(Map.of(Metric.RATE, 4.0, Metric.WRITTEN_PER_BYTE, 0.5)),
            Workload.of("4 MiB writes", trial -> large.write(trial, 16, LARGE_OBJECTS))
                .undoneBy(large::remove)
                .aimingAt(1),
            Workload.of("4 MiB reads", trial -> large.readAll(trial, 16)).aimingAt(1),
            Workload.of("4 MiB reads, one OSD down", trial -> large.readAll(trial, 16))
                .after(Suites::loseAnOsd)
                .aimingAt(1)));
  }

  /** Both systems get this, whether or not they have anything to compile. */
  private static void warmUp(Trial trial) {
    RadosBench small = new RadosBench(POOL, "warm", SMALL);
    small.write(trial, 128);
    small.readRandomly(new Trial(trial.cluster(), Duration.ofSeconds(1), trial.cephRate()), 128);
    small.remove(trial);
  }

  private static Load pacedWrites(Trial trial) {
    long rate = Math.round(trial.cephRate().applyAsDouble(SMALL_WRITES) / 2);
    return Fio.onObjects(trial, 1000, SMALL)
        .with("--rate_iops=" + rate, "--rate_process=poisson")
        .lasting(trial.time())
        .run("randwrite", SMALL, 128);
  }

  private static void createFilledImage(Trial trial, String dataPool) {
    trial
        .cluster()
        .stock("rbd", "create", "--size", "512M", "--data-pool", dataPool, POOL + "/" + IMAGE)
        .ok();
    sweep(trial, "write");
    overwrite(trial, trial.time());
  }

  private static Load overwrite(Trial trial, Duration time) {
    return Fio.onImage(trial, IMAGE).lasting(time).run("randwrite", SMALL, 64);
  }

  private static Load sweep(Trial trial, String direction) {
    return Fio.onImage(trial, IMAGE).run(direction, LARGE, 16);
  }

  private static void loseAnOsd(Trial trial) {
    trial.cluster().kill("osd.5");
    Await.until(
        "osd.5 down and every PG active",
        () -> {
          var status = trial.cluster().status();
          var states = status.at("/pgmap/pgs_by_state").findValuesAsText("state_name");
          return status.at("/osdmap/num_up_osds").asInt() == 5
              && states.stream().anyMatch(state -> state.contains("undersized"))
              && states.stream().allMatch(state -> state.startsWith("active"));
        });
  }
}
