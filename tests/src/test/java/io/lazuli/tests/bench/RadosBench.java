package io.lazuli.tests.bench;

import io.lazuli.tests.harness.Command;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Stock {@code rados bench} on a set of objects of one size, which reads find by its name. */
record RadosBench(String pool, String name, int objectBytes) {
  private static final int UNTIL_DONE_SECONDS = 120;

  Load write(Trial trial, int depth) {
    return load(writing(trial, trial.time().toSeconds(), depth));
  }

  /** Bounded by count, which spares the disk. */
  Load write(Trial trial, int depth, int objects) {
    return load(writing(trial, UNTIL_DONE_SECONDS, depth).with("--max-objects", objects));
  }

  Load readRandomly(Trial trial, int depth) {
    return load(bench(trial, trial.time().toSeconds(), "rand", depth).with("--no-verify"));
  }

  Load readAll(Trial trial, int depth) {
    return load(bench(trial, UNTIL_DONE_SECONDS, "seq", depth).with("--no-verify"));
  }

  void remove(Trial trial) {
    trial.cluster().stock("rados", "-p", pool, "cleanup", "-t", 128, "--run-name", name).ok();
  }

  private Command writing(Trial trial, long seconds, int depth) {
    return bench(trial, seconds, "write", depth).with("-b", objectBytes, "--no-cleanup");
  }

  private Command bench(Trial trial, long seconds, String mode, int depth) {
    return trial
        .cluster()
        .stock("rados", "-p", pool, "bench", seconds, mode, "-t", depth, "--run-name", name);
  }

  private Load load(Command bench) {
    String report = bench.ok().out();
    long operations = (long) figure(report, "Total (?:writes|reads) made");
    return new Load(operations, objectBytes, figure(report, "Total time run"), Map.of());
  }

  private static double figure(String report, String label) {
    Matcher line = Pattern.compile(label + ":\\s+([0-9.]+)").matcher(report);
    if (!line.find()) {
      throw new AssertionError("no '" + label + "' in: " + report);
    }
    return Double.parseDouble(line.group(1));
  }
}
