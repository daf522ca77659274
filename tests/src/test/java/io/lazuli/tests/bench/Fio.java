package io.lazuli.tests.bench;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Outcome;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** One fio job: on librbd, on librados, on NBD or on the bare device. */
record Fio(Command command) {

  /** Client caches are off, so that every operation reaches the cluster. */
  static Fio onImage(Trial trial, String image) {
    return new Fio(
        onCluster(trial, "rbd").with("--rbdname=" + image).env("CEPH_ARGS", "--rbd_cache=false"));
  }

  static Fio onObjects(Trial trial, int objects, int objectBytes) {
    return new Fio(
        onCluster(trial, "rados")
            .with("--conf=" + trial.cluster().conf(), "--touch_objects=0")
            .with("--nrfiles=" + objects, "--size=" + (long) objects * objectBytes));
  }

  static Fio onNbd(String uri) {
    return new Fio(job("nbd").with("--uri=" + uri));
  }

  static Fio onFile(Path file, String size) {
    return new Fio(job("libaio").with("--direct=1", "--filename=" + file, "--size=" + size));
  }

  private static Command onCluster(Trial trial, String engine) {
    return job(engine)
        .with("--clientname=admin", "--pool=" + Trial.POOL)
        .env("CEPH_CONF", trial.cluster().conf());
  }

  private static Command job(String engine) {
    return Command.of("fio", "--output-format=json", "--name=bench", "--ioengine=" + engine)
        .with("--lat_percentiles=1", "--norandommap", "--randrepeat=0");
  }

  Fio with(Object... options) {
    return new Fio(command.with(options));
  }

  Fio lasting(Duration time) {
    return with("--time_based", "--runtime=" + time.toSeconds());
  }

  Load run(String pattern, int blockBytes, int depth) {
    Outcome run = command.with("--rw=" + pattern, "--bs=" + blockBytes, "--iodepth=" + depth).ok();
    // Some engines print a line before the report.
    String report = run.out().substring(run.out().indexOf('{'));
    JsonNode side =
        new Outcome(run.command(), 0, report, run.err())
            .json()
            .at(pattern.endsWith("write") ? "/jobs/0/write" : "/jobs/0/read");
    JsonNode nanos = side.at("/lat_ns/percentile");
    return new Load(
        side.get("total_ios").asLong(),
        blockBytes,
        side.get("runtime").asDouble() / 1e3,
        Map.of(
            Metric.P50_MILLIS, nanos.get("50.000000").asDouble() / 1e6,
            Metric.P99_MILLIS, nanos.get("99.000000").asDouble() / 1e6,
            Metric.P999_MILLIS, nanos.get("99.900000").asDouble() / 1e6));
  }
}
