package io.lazuli.tests.failures;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.StreamSupport;

/** What the person at the stock {@code ceph} command does and sees. */
record Operator(TestCluster cluster) {
  private static final int BLOCK_BYTES = 4096;

  String ceph(Object... words) {
    return cluster.stock("ceph", words).ok().out();
  }

  JsonNode query(Object... words) {
    return cluster.stock("ceph", words).with("-f", "json").ok().json();
  }

  void awaitUp(int osds) {
    Await.until(osds + " OSDs up", () -> query("osd", "stat").get("num_up_osds").asInt() == osds);
  }

  /** The acting OSDs of an object, the primary first. */
  List<Integer> acting(String pool, String object) {
    List<Integer> osds = new ArrayList<>();
    query("osd", "map", pool, object).get("acting").forEach(osd -> osds.add(osd.asInt()));
    return osds;
  }

  /** Has every PG of a pool deep-scrubbed, and waits for the results. */
  void deepScrub(String pool) {
    Map<String, String> before = deepStamps(pool);
    ceph("osd", "pool", "deep-scrub", pool);
    Await.until(
        "the scrubs",
        () -> deepStamps(pool).entrySet().stream().noneMatch(before.entrySet()::contains));
  }

  /** Shows that all copies agree: a deep scrub finds nothing to repair or to report. */
  void assertCopiesAgree(String pool) {
    long before = scrubComplaints().size();
    deepScrub(pool);
    assertThat(scrubComplaints().stream().skip(before)).isEmpty();
  }

  /** The lines in which the OSDs' logs tell of damage that a scrub found. */
  List<String> scrubComplaints() {
    List<String> lines = new ArrayList<>();
    for (String daemon : cluster.daemons()) {
      try {
        if (daemon.startsWith("osd.")) {
          Files.readAllLines(cluster.dir().resolve("log/" + daemon + ".log")).stream()
              .filter(line -> line.matches(".* WARN .*(deep-scrub|repair) .*"))
              .forEach(lines::add);
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    return lines.stream().sorted().toList();
  }

  /** Flips a bit in every block of an OSD's device that starts with these bytes. */
  void flipBitAfter(byte[] marker, int osd) throws IOException {
    int flipped = 0;
    try (RandomAccessFile device =
        new RandomAccessFile(cluster.dir().resolve("osd." + osd + "/block").toFile(), "rw")) {
      byte[] start = new byte[marker.length];
      for (long offset = 0; offset < device.length(); offset += BLOCK_BYTES) {
        device.seek(offset);
        device.readFully(start);
        if (Arrays.equals(start, marker)) {
          int next = device.read();
          device.seek(offset + marker.length);
          device.write(next ^ 1);
          flipped++;
        }
      }
      device.getFD().sync();
    }
    assertThat(flipped).as("blocks found on osd.%d", osd).isPositive();
  }

  private Map<String, String> deepStamps(String pool) {
    return StreamSupport.stream(
            query("pg", "ls-by-pool", pool).get("pg_stats").spliterator(), false)
        .collect(
            Collectors.toMap(
                pg -> pg.get("pgid").asText(), pg -> pg.get("last_deep_scrub_stamp").asText()));
  }
}
