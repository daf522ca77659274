package io.lazuli.tests.bench;

import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What the kernel has counted for a cluster's running OSDs so far.
 *
 * @param compilingMicros of the JIT compilers in all daemons, the gateway too
 */
record DaemonUsage(
    long takenNanos,
    long cpuMicros,
    long compilingMicros,
    long writtenBytes,
    long readBytes,
    long largestResidentKib) {
  /** /proc counts in USER_HZ, which is 100 on every Linux. */
  private static final long TICK_MICROS = 10_000;

  static DaemonUsage of(TestCluster cluster) {
    List<Path> osds = processes(cluster, daemon -> daemon.startsWith("osd."));
    return new DaemonUsage(
        System.nanoTime(),
        osds.stream().mapToLong(osd -> cpuMicros(read(osd, "stat"))).sum(),
        processes(cluster, daemon -> true).stream().mapToLong(DaemonUsage::compilingMicros).sum(),
        osds.stream().mapToLong(osd -> field(osd, "io", "write_bytes:")).sum(),
        osds.stream().mapToLong(osd -> field(osd, "io", "read_bytes:")).sum(),
        osds.stream().mapToLong(osd -> field(osd, "status", "VmRSS:")).max().orElseThrow());
  }

  /** The figures of a load that ran between {@code before} and this. */
  Map<Metric, Double> figuresSince(DaemonUsage before, Load load) {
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

  /** How many cores the compilers kept busy between {@code before} and this. */
  double compilingSince(DaemonUsage before) {
    return 1e3 * (compilingMicros - before.compilingMicros) / (takenNanos - before.takenNanos);
  }

  private static List<Path> processes(TestCluster cluster, Predicate<String> wanted) {
    return cluster.daemons().stream()
        .filter(wanted)
        .map(daemon -> Path.of("/proc/" + cluster.pid(daemon)))
        .filter(process -> !read(process, "cmdline").isEmpty())
        .toList();
  }

  private static long compilingMicros(Path process) {
    try (Stream<Path> threads = Files.list(process.resolve("task"))) {
      return threads
          .map(thread -> read(thread, "stat"))
          .filter(stat -> stat.contains(" CompilerThre)"))
          .mapToLong(DaemonUsage::cpuMicros)
          .sum();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static long cpuMicros(String stat) {
    String[] afterName = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
    long userAndSystemTicks = Long.parseLong(afterName[11]) + Long.parseLong(afterName[12]);
    return userAndSystemTicks * TICK_MICROS;
  }

  private static long field(Path process, String file, String name) {
    String line =
        read(process, file).lines().filter(each -> each.startsWith(name)).findFirst().orElseThrow();
    return Long.parseLong(line.replaceAll("\\D", ""));
  }

  /** Empty if the process or thread has ended. */
  private static String read(Path process, String file) {
    try {
      return Files.readString(process.resolve(file));
    } catch (IOException e) {
      if (e instanceof NoSuchFileException || !Files.exists(process)) {
        return "";
      }
      throw new UncheckedIOException(e);
    }
  }
}
