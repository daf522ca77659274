package io.lazuli.tests.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.crush.Weights;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.RandomMaps;
import io.lazuli.protocol.map.ceph.StockMapEncoder;
import io.lazuli.tests.harness.Command;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ceph's own offline tools, which share their placement code with stock clients, read our maps. */
class CephToolsTest {
  private static final int INPUTS = 25_000;
  private static final Pattern MAPPING = Pattern.compile("CRUSH rule \\d+ x (\\d+) (\\[.*])");
  private static final Pattern PG =
      Pattern.compile("(\\d+\\.\\p{XDigit}+) raw \\(.*?\\) up (\\(.*?\\)) acting (\\(.*\\))");

  @TempDir Path folder;

  private Command tool(String name, Object... words) throws IOException {
    return Command.of(name, "-c", Files.writeString(folder.resolve("empty.conf"), "")).with(words);
  }

  private static String asCephPrints(List<Integer> osds) {
    return osds.toString().replace(" ", "");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void aStockClientFindsExactlyOurUpAndActingSets(long seed) throws IOException {
    OsdMap map = RandomMaps.after(120, seed);
    Path file = Files.write(folder.resolve("osdmap"), StockMapEncoder.encode(map).array());

    Map<PgId, String> stock = new TreeMap<>();
    Matcher line = PG.matcher(tool("osdmaptool", file, "--test-map-pgs-dump-all").ok().out());
    while (line.find()) {
      stock.put(PgId.parse(line.group(1)), line.group(2) + line.group(3));
    }

    assertThat(stock)
        .hasSize(RandomMaps.placements(map).size())
        .allSatisfy(
            (pg, sets) -> {
              Placement ours = map.placement(pg);
              assertThat(sets)
                  .isEqualTo(
                      "(%s, p%d)(%s, p%d)",
                      asCephPrints(ours.up()),
                      ours.upPrimary(),
                      asCephPrints(ours.acting()),
                      ours.primary());
            });
  }

  /** Only the last bits of the logarithm differ. */
  @ParameterizedTest
  @CsvSource({"0, 3", "1, 5", "2, 3"})
  void crushAgreesWithCephsInAllButAFewOfTenThousandInputs(int rule, int size) throws IOException {
    OsdMap base = RandomMaps.after(120, 5);
    Rule overHosts =
        Rule.replicated(2, "hosts", new Rule.Take(CrushMap.DEFAULT_ROOT, ""), CrushMap.HOST_TYPE);
    OsdMap map = base.edit().crush(base.crush().edit().putRule(overHosts).build()).build();
    Path crush = folder.resolve("crush");
    tool(
            "osdmaptool",
            Files.write(folder.resolve("osdmap"), StockMapEncoder.encode(map).array()),
            "--export-crush",
            crush)
        .ok();
    Command test =
        Command.of(
            "crushtool",
            "-i",
            crush,
            "--test",
            "--show-mappings",
            "--rule",
            rule,
            "--num-rep",
            size,
            "--min-x",
            1,
            "--max-x",
            INPUTS);
    for (OsdInfo osd : map.osds()) {
      test = test.with("--weight", osd.id(), Weights.toDouble(osd.weight()));
    }

    int agreements = 0;
    for (Matcher line = MAPPING.matcher(test.ok().out()); line.find(); ) {
      int[] ours = map.crush().select(rule, Integer.parseInt(line.group(1)), size, map::weight);
      agreements +=
          line.group(2).equals(asCephPrints(Arrays.stream(ours).boxed().toList())) ? 1 : 0;
    }

    System.out.println("rule " + rule + ": " + (INPUTS - agreements) + " of " + INPUTS + " differ");
    assertThat(agreements).isGreaterThan(INPUTS - 10);
  }
}
