package io.lazuli.tests.failures;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Scratch;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;

/** The life of a cluster's disks: they fill, decay, are replaced, added and taken away. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class DeviceFailuresTest {
  private static final int DEVICE_MIB = 256;

  private static TestCluster cluster;
  private static Operator operator;

  @BeforeAll
  static void start() {
    cluster = TestCluster.lazuli("--size", DEVICE_MIB + "M");
    operator = new Operator(cluster);
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  @Order(1)
  void fullClusterHoldsWritesBackWhileReadsAndDeletesGoOn() {
    Path script = Checkout.path("tests/src/test/python/fill_cluster.py");
    String storedMib = Command.of("/usr/bin/python3", script, cluster.conf(), "data").ok().out();

    assertThat(Integer.parseInt(storedMib.strip())).isGreaterThan(DEVICE_MIB / 2);
    cluster.awaitClean(3);
  }

  @Test
  @Order(2)
  void flippedBitsAreRepairedOnReadAndByScrubAndHopelessOnesAreNamed() throws IOException {
    byte[] read = put("read");
    byte[] scrubbed = put("scrubbed");
    byte[] lost = put("lost");
    int replica = operator.acting("data", "scrubbed").get(2);
    operator.flipBitAfter(marker(read), operator.acting("data", "read").get(0));
    operator.flipBitAfter(marker(scrubbed), replica);
    for (int osd = 0; osd < 3; osd++) {
      operator.flipBitAfter(marker(lost), osd);
    }
    // Nothing may come from a cache.
    cluster.kill("osd.0", "osd.1", "osd.2");
    cluster.up();
    cluster.awaitClean(3);

    assertThat(get("read")).isEqualTo(read);
    assertThat(cluster.stock("rados", "-p", "data", "get", "lost", "-").run().err())
        .contains("Input/output error");
    operator.deepScrub("data");
    assertThat(operator.scrubComplaints())
        .anyMatch(line -> line.endsWith("scrubbed: read_error on osd." + replica + "; repaired"))
        .noneMatch(line -> line.contains(" read: "));
    assertThat(operator.ceph("health", "detail")).contains("PG_DAMAGED", "lost");
    String pg = operator.query("osd", "map", "data", "lost").get("pgid").asText();
    JsonNode found = cluster.stock("rados", "list-inconsistent-obj", pg).ok().json();
    assertThat(found.at("/inconsistents/0/object/name").asText()).isEqualTo("lost");
    assertThat(found.at("/inconsistents/0/union_shard_errors/0").asText()).isEqualTo("read_error");
    // Where the size is unknown, the stock tool prints the largest number.
    found.at("/inconsistents/0/shards").forEach(shard -> ((ObjectNode) shard).remove("size"));
    assertThat(cluster.ours("rados", "list-inconsistent-obj", pg).ok().json()).isEqualTo(found);

    cluster.stock("rados", "-p", "data", "rm", "lost").ok();
    operator.assertCopiesAgree("data");
    assertThat(get("scrubbed")).isEqualTo(scrubbed);
    cluster.awaitClean(3);
  }

  @Test
  @Order(3)
  void wipedDeviceIsRefusedAndItsReplacementIsFilledUnderLoad() {
    try (CheckedLoad load = CheckedLoad.start(cluster, "data")) {
      cluster.kill("osd.1");
      Path block = cluster.dir().resolve("osd.1/block");
      Command.of("truncate", "-s", 0, block).ok();
      Command.of("truncate", "-s", DEVICE_MIB + "M", block).ok();
      Checkout.lazuli("osd", "-c", cluster.conf(), "-i", 1).run().assertRefused("holds no OSD");
      load.awaitProgress();

      operator.ceph("osd", "purge", 1, "--yes-i-really-mean-it");
      Scratch.delete(cluster.dir().resolve("osd.1"));
      cluster.up("--osds", 3);
      load.awaitProgress();
      cluster.awaitClean(3);
    }
    operator.assertCopiesAgree("data");
  }

  @Test
  @Order(4)
  void clusterGrowsSplitsResizesAndDrainsUnderLoad() {
    try (CheckedLoad load = CheckedLoad.start(cluster, "data")) {
      cluster.up("--osds", 4);
      operator.ceph("osd", "pool", "set", "data", "pg_num", 48);
      load.awaitProgress();
      operator.ceph("osd", "pool", "set", "data", "size", 2);
      operator.ceph("osd", "crush", "reweight", "osd.2", 0.0005);
      load.awaitProgress();
      operator.ceph("osd", "pool", "set", "data", "size", 3);
      operator.ceph("osd", "out", 0);
      Await.until(
          "osd.0 to be empty",
          () -> operator.query("tell", "osd.0", "status").get("num_pgs").asInt() == 0);
      cluster.kill("osd.0");
      operator.awaitUp(3);
      operator.ceph("osd", "purge", 0, "--yes-i-really-mean-it");
      load.awaitProgress();
      cluster.awaitClean(3);
    }
    assertThat(cluster.status().at("/pgmap/num_pgs").asInt()).isEqualTo(48);
    operator.assertCopiesAgree("data");
  }

  private static byte[] put(String object) {
    byte[] data = new byte[200_000];
    new Random(object.hashCode()).nextBytes(data);
    cluster.stock("rados", "-p", "data", "put", object, "-").input(data).ok();
    return data;
  }

  private static byte[] get(String object) throws IOException {
    Path file = cluster.scratch().resolve(object);
    cluster.stock("rados", "-p", "data", "get", object, file).ok();
    return Files.readAllBytes(file);
  }

  private static byte[] marker(byte[] data) {
    return Arrays.copyOf(data, 32);
  }
}
