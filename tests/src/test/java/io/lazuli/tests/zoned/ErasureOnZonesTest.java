package io.lazuli.tests.zoned;

import static io.lazuli.rados.Rados.await;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.TestCluster;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** A 4+2 pool on zoned devices, with compression. */
class ErasureOnZonesTest {
  private static final int SMALL_OBJECTS = 50;
  private static final int LARGE_BYTES = 4 << 20;

  private final Random random = new Random(7);

  @Test
  void storesNoPaddingAndReadsCompressedOverwritesWithTwoOsdsGone() {
    try (TestCluster cluster =
        TestCluster.lazuli("--osds", 6, "--size", "512M", "--zoned", "zns")) {
      ceph(
          cluster, "osd erasure-code-profile set wide plugin=isa k=4 m=2 crush-failure-domain=osd");
      ceph(cluster, "osd pool create coded 8 8 erasure wide");
      ceph(cluster, "osd pool set coded min_size 4");
      ceph(cluster, "osd pool set coded compression_mode force");
      try (Rados rados = Rados.connect(cluster.conf())) {
        Pool pool = rados.pool("coded");
        for (int i = 0; i < SMALL_OBJECTS; i++) {
          await(pool.writeFull("small" + i, Bytes.wrap(noise(1024))));
        }
        Await.until(
            "the usage of three shards of each",
            () -> usage(cluster).get("bytes_used").asLong() >= SMALL_OBJECTS * 3 * 1024);
        assertThat(usage(cluster).get("bytes_used").asLong())
            .isLessThanOrEqualTo(SMALL_OBJECTS * 13 * 1024);

        byte[] expected = writeAndOverwrite(pool);
        Await.until(
            "compressed bytes", () -> usage(cluster).get("compress_under_bytes").asLong() > 0);
        cluster.kill("osd.1", "osd.4");
        assertThat(await(pool.read("large")).toArray()).isEqualTo(expected);
      }
    }
  }

  private byte[] writeAndOverwrite(Pool pool) {
    byte[] contents = new byte[LARGE_BYTES];
    Arrays.fill(contents, (byte) 'z');
    await(pool.writeFull("large", Bytes.copyOf(contents)));
    for (int i = 0; i < 40; i++) {
      byte[] patch = noise(1 + random.nextInt(20_000));
      int offset = random.nextInt(LARGE_BYTES / 2);
      System.arraycopy(patch, 0, contents, offset, patch.length);
      await(pool.write("large", offset, Bytes.wrap(patch)));
    }
    return contents;
  }

  private byte[] noise(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }

  private static JsonNode usage(TestCluster cluster) {
    return cluster
        .stock("ceph", "df", "-f", "json")
        .ok()
        .json()
        .get("pools")
        .valueStream()
        .filter(pool -> pool.get("name").asText().equals("coded"))
        .findFirst()
        .orElseThrow()
        .get("stats");
  }

  private static void ceph(TestCluster cluster, String words) {
    cluster.stock("ceph", (Object[]) words.split(" ")).ok();
  }
}
