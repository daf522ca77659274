package io.lazuli.tools.status;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class TrafficTest {
  private static Snapshot at(int second, int fast, int slow) throws IOException {
    JsonNode perf =
        new ObjectMapper()
            .readTree(
                """
        {"osd": {"op": %d, "op_w_in_bytes": %d, "latency_bounds": [0.001, 0.002], "op_w_latency": {"histogram": [%d, %d, 0]}}}
        """
                    .formatted(fast + slow, 4096 * (fast + slow), fast, slow));
    JsonNode none = perf.path("none");
    return new Snapshot(
        Instant.ofEpochSecond(second),
        none,
        none,
        none,
        none,
        none,
        none,
        none,
        new TreeMap<>(Map.of(0, perf, 1, perf)));
  }

  @Test
  void ratesAndPercentilesCoverOnlyTheLastIntervalAndSurviveARestart() throws IOException {
    Traffic traffic = new Traffic();
    for (Snapshot snapshot : List.of(at(0, 0, 5000), at(2, 80, 5020), at(4, 3, 0))) {
      traffic.add(snapshot);
    }

    Traffic.Rates busy = traffic.samples().get(0).write();
    assertThat(busy.ops()).isEqualTo(100);
    assertThat(busy.bytes()).isEqualTo(409_600);
    assertThat(busy.p50()).isCloseTo(0.000625, within(1e-9));
    assertThat(busy.p99()).isCloseTo(0.00195, within(1e-9));
    assertThat(traffic.samples().get(1).write()).isEqualTo(new Traffic.Rates(0, 0, 0, 0));
  }
}
