package io.lazuli.tests.bench;

import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;

/** What the kernel has counted for a cluster's running OSD processes so far. */
record OsdUsage(long cpuMicros, long writtenBytes, long readBytes, long largestResidentKib) {
  /** /proc counts in USER_HZ, which is 100 on every Linux. */
  private static final long TICK_MICROS = 10_000;

  static OsdUsage of(TestCluster cluster) {
    return cluster.daemons().stream()
        .filter(daemon -> daemon.startsWith("osd."))
        .map(osd -> Path.of("/proc/" + cluster.pid(osd)))
        .filter(process -> Files.exists(process) && !read(process, "cmdline").isEmpty())
        .map(OsdUsage::ofProcess)
        .reduce(OsdUsage::plus)
        .orElseThrow();
  }

  /** The figures of a load that ran between {@code before} and this. */
  Map<Metric, Double> figuresSince(OsdUsage before, Load load) {
    double bytes = (double) load.operations() * load.bytesEach();
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    figures.putAll(load.percentiles());
    figures.put(Metric.RATE, load.rate());
    figures.put(Metric.CPU_MICROS, (double) (cpuMicros - before.cpuMicros) / load.operations());
    figures.put(Metric.WRITTEN_PER_BYTE, (writtenBytes - before.writtenBytes) / bytes);
    figures.put(Metric.READ_PER_BYTE, (readBytes - before.readBytes) / bytes);
    figures.put(Metric.RESIDENT_MIB, largestResidentKib / 1024.0);
    return figures;
  }

  private OsdUsage plus(OsdUsage other) {
    return new OsdUsage(
        cpuMicros + other.cpuMicros,
        writtenBytes + other.writtenBytes,
        readBytes + other.readBytes,
        Math.max(largestResidentKib, other.largestResidentKib));
  }

  private static OsdUsage ofProcess(Path process) {
    String stat = read(process, "stat");
    String[] afterName = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
    long userAndSystemTicks = Long.parseLong(afterName[11]) + Long.parseLong(afterName[12]);
    String io = read(process, "io");
    return new OsdUsage(
        userAndSystemTicks * TICK_MICROS,
        field(io, "write_bytes:"),
        field(io, "read_bytes:"),
        field(read(process, "status"), "VmRSS:"));
  }

  private static long field(String text, String name) {
    String line = text.lines().filter(each -> each.startsWith(name)).findFirst().orElseThrow();
    return Long.parseLong(line.replaceAll("\\D", ""));
  }

  private static String read(Path process, String file) {
    try {
      return Files.readString(process.resolve(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
