package io.lazuli.tests.bench;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.tests.harness.TestCluster;
import io.lazuli.tools.load.ClosedLoop;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One OSD from a cold start through minutes of small overwrites and omap writes, then overload. */
final class SteadyState {
  private static final int OBJECTS = 256;
  private static final int BLOCKS_EACH = 256;
  private static final int KEYS_EACH = 4096;
  private static final int DEPTH = 128;

  /** Over ten times the 2,600 such requests that an OSD admits from one connection. */
  private static final int OVERLOAD_DEPTH = 32_768;

  private static final int COLD_SECONDS = 10;
  private static final Pattern PAUSE = Pattern.compile("Pause .* ([0-9.]+)ms");

  private final Bytes block = JavaClient.incompressible(Suites.SMALL);
  private final Bytes value = JavaClient.incompressible(200);
  private final List<Double> rates = new ArrayList<>();
  private final List<Long> residentMib = new ArrayList<>();

  String table(Duration time) throws IOException {
    try (TestCluster cluster = Contender.LAZULI.start(List.of("--osds", "1", "--size", "2G"))) {
      Path collectorLog = cluster.scratch().resolve("gc.log");
      cluster.kill("osd.0");
      String options = System.getenv().getOrDefault("LAZULI_JAVA_OPTS", "");
      cluster.upCommand().env("LAZULI_JAVA_OPTS", options + " -Xlog:gc:" + collectorLog).ok();
      try (Rados rados =
          Rados.builder().configFile(cluster.conf()).maxInFlight(1 << 16, 1L << 30).connect()) {
        Pool pool = rados.pool("data");
        loop(pool, DEPTH).run(Duration.ofSeconds(COLD_SECONDS), second -> note(second, cluster));
        int coldRates = rates.size();
        int coldPauses = pauses(collectorLog).size();
        loop(pool, DEPTH).run(time, second -> note(second, cluster));
        int steadyPauses = pauses(collectorLog).size();
        ClosedLoop.Span overload =
            loop(pool, OVERLOAD_DEPTH).run(Duration.ofSeconds(10), second -> {});
        List<Double> pauses = pauses(collectorLog);
        return report(coldRates, overload)
            + pauseLine("in the steady state", pauses.subList(coldPauses, steadyPauses))
            + pauseLine("before it", pauses.subList(0, coldPauses))
            + pauseLine("under that overload", pauses.subList(steadyPauses, pauses.size()));
      }
    }
  }

  private ClosedLoop loop(Pool pool, int depth) {
    return new ClosedLoop(depth, Long.MAX_VALUE, index -> request(pool, index));
  }

  private CompletableFuture<Long> request(Pool pool, long index) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    String object = "steady" + random.nextInt(OBJECTS);
    if (index % 2 == 0) {
      return pool.write(object, (long) random.nextInt(BLOCKS_EACH) * Suites.SMALL, block);
    }
    Bytes key = Bytes.of("key" + random.nextInt(KEYS_EACH));
    return pool.execute(object, new Operation().setOmap(Map.of(key, value)));
  }

  private void note(ClosedLoop.Span second, TestCluster cluster) {
    rates.add(second.latencies().getTotalCount() / second.seconds());
    residentMib.add(DaemonUsage.of(cluster).largestResidentKib() / 1024);
  }

  private static List<Double> pauses(Path collectorLog) throws IOException {
    return PAUSE
        .matcher(Files.readString(collectorLog))
        .results()
        .map(pause -> Double.valueOf(pause.group(1)))
        .toList();
  }

  private static String pauseLine(String when, List<Double> millis) {
    return Tables.line(
        "Collector pauses " + when + ": all; over 10 ms; median; longest",
        "%,d; %,d; %s ms; %s ms"
            .formatted(
                millis.size(),
                millis.stream().filter(pause -> pause > 10).count(),
                Tables.number(Row.median(millis)),
                Tables.number(millis.stream().reduce(0.0, Math::max))));
  }

  private String report(int coldRates, ClosedLoop.Span overload) {
    List<Double> steady = rates.stream().skip(coldRates).sorted().toList();
    double median = steady.get(steady.size() / 2);
    int last = residentMib.size() - 1;
    return Tables.heading("Steady state, " + steady.size() + " s", "Lazuli")
        + Tables.line(
            "Operations in each of the first ten seconds after a start",
            rates.stream()
                .limit(COLD_SECONDS)
                .map(Tables::number)
                .collect(Collectors.joining("; ")))
        + Tables.line("Median second after those", Tables.number(median))
        + Tables.line("Slowest second", Tables.number(steady.get(0)))
        + Tables.line(
            "Seconds below half the median",
            Long.toString(steady.stream().filter(rate -> rate < median / 2).count()))
        + Tables.line(
            "Resident MiB after each quarter",
            "%d; %d; %d; %d"
                .formatted(
                    residentMib.get(last / 4),
                    residentMib.get(last / 2),
                    residentMib.get(last * 3 / 4),
                    residentMib.get(last)))
        + Tables.line(
            "Operations/s with %,d in flight instead of %d".formatted(OVERLOAD_DEPTH, DEPTH),
            Tables.number(overload.latencies().getTotalCount() / overload.seconds()));
  }
}
