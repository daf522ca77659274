package io.lazuli.tests.bench;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.tests.bench.Workload.Suite;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** Runs the suites on Ceph and Lazuli in turn, and writes the report. */
@CommandLine.Command(
    name = "tests/benchmark",
    description = "Measures Lazuli beside real Ceph. Run nothing else meanwhile.",
    showDefaultValues = true)
public final class Benchmark implements Callable<Integer> {
  @Parameters(
      paramLabel = "PART",
      description =
          "device, store, zoned, one, three, block, erasure, s3, nbd, encode, s3-limits or steady; all of them if none is named")
  private List<String> parts = new ArrayList<>();

  @Option(names = "--rounds", description = "How often each system is started and measured")
  private int rounds = 3;

  @Option(names = "--seconds", description = "The length of a timed workload")
  private int seconds = 5;

  @Option(names = "--steady-seconds", description = "The length of the steady state")
  private int steadySeconds = 600;

  @Option(names = "--only", split = ",", description = "CEPH, LAZULI or both")
  private List<Contender> contenders = List.of(Contender.values());

  @Option(names = "--out", description = "The folder for report.md, report.json and chart.svg")
  private Path out = Path.of("tests/target/benchmark");

  @Option(names = "--help", usageHelp = true, description = "Show this help")
  boolean help;

  private final List<Row> rows = new ArrayList<>();
  private final List<String> otherTables = new ArrayList<>();

  public static void main(String[] args) {
    System.exit(new CommandLine(new Benchmark()).execute(args));
  }

  /** One part of the report. */
  private interface Part {
    void run() throws IOException;
  }

  @Override
  public Integer call() throws IOException {
    Map<String, Part> known = new LinkedHashMap<>();
    known.put("device", () -> otherTables.add(BareDevice.table()));
    known.put("store", () -> otherTables.add(StoreSpeed.table(rounds)));
    known.put("zoned", () -> otherTables.add(StoreSpeed.zonedTable(rounds)));
    Suites.all().forEach(suite -> known.put(suite.key(), () -> run(suite)));
    known.put(
        "nbd", () -> otherTables.add(NbdBesideQemu.table(rounds, Duration.ofSeconds(seconds))));
    known.put("encode", () -> otherTables.add(EncodeSpeed.table()));
    known.put("s3-limits", () -> otherTables.add(S3Limits.table()));
    known.put(
        "steady",
        () -> otherTables.add(new SteadyState().table(Duration.ofSeconds(steadySeconds))));
    if (!known.keySet().containsAll(parts)) {
      throw new ParameterException(new CommandLine(this), "the parts are " + known.keySet());
    }
    for (String part : parts.isEmpty() ? known.keySet() : parts) {
      known.get(part).run();
      writeReport();
    }
    System.out.print(Files.readString(out.resolve("report.md")));
    return 0;
  }

  private void run(Suite suite) {
    Map<String, Row> byName = new LinkedHashMap<>();
    suite.workloads().forEach(load -> byName.put(load.name(), new Row(suite.title(), load)));
    for (int round = 1; round <= rounds; round++) {
      for (Contender contender : contenders) {
        try (TestCluster cluster = contender.start(suite.shape())) {
          Trial trial =
              new Trial(
                  cluster,
                  Duration.ofSeconds(seconds),
                  name -> byName.get(name).median(contenders.get(0), Metric.RATE));
          for (Workload workload : suite.workloads()) {
            Map<Metric, Double> figures = WarmRun.measure(workload, trial);
            byName.get(workload.name()).add(contender, figures);
            System.err.printf(
                "%tT %s, round %d, %s, %s: %s/s, %s µs%n",
                LocalTime.now(ZoneId.systemDefault()),
                suite.title(),
                round,
                contender,
                workload.name(),
                Tables.number(figures.get(Metric.RATE)),
                Tables.number(figures.get(Metric.CPU_MICROS)));
          }
        }
      }
    }
    rows.addAll(byName.values());
  }

  private void writeReport() throws IOException {
    List<String> tables = new ArrayList<>(List.of(Tables.targets(rows), Tables.medians(rows)));
    tables.addAll(otherTables);
    Files.createDirectories(out);
    Files.writeString(out.resolve("report.md"), String.join("\n", tables));
    Files.writeString(out.resolve("chart.svg"), Chart.svg(rows));
    new ObjectMapper()
        .writerWithDefaultPrettyPrinter()
        .writeValue(out.resolve("report.json").toFile(), rows);
  }
}
