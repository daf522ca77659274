package io.lazuli.tests.bench;

import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.TestCluster;
import io.lazuli.tests.s3.Account;
import io.lazuli.tests.s3.Wire;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The gateway's memory under a huge object, and the time of a listing in a growing bucket. */
final class S3Limits {
  private static final int PIECE_BYTES = 1 << 20;
  private static final int PIECES = 2048;
  private static final int CONNECTIONS = 64;
  private static final int PAGES = 100;
  private static final String JVM_LIMITS = "-Xmx128m -XX:MaxDirectMemorySize=256m";

  private S3Limits() {}

  static String table() throws IOException {
    try (TestCluster cluster = TestCluster.lazuli("--osds", 1, "--size", "1G")) {
      Checkout.lazuli("up", cluster.dir(), "--s3").env("LAZULI_JAVA_OPTS", JVM_LIMITS).ok();
      // The gateway handles every byte, and the device need not be as large as the object.
      cluster.stock("ceph", "osd", "pool", "set", "s3.data", "compression_mode", "force").ok();
      Account account = Account.of(cluster);
      passHugeObject(account);
      long peak = peakMebibytes(cluster.pid("client.s3"));
      new S3Load("few", 1, CONNECTIONS).put(account, Duration.ofHours(1), 20_000);
      new S3Load("many", 1, CONNECTIONS).put(account, Duration.ofHours(1), 200_000);
      double[] medians = medianPageMillis(account, "few", "many");
      return """
          | S3 gateway | |
          |---|---|
          | Peak resident MiB after a PUT and a GET of 2 GiB, under `%s` | %d |
          | Median ms for a page of 1,000 keys among 20,000 | %.1f |
          | The same among 200,000 | %.1f |
          """
          .formatted(JVM_LIMITS, peak, medians[0], medians[1]);
    }
  }

  private static void passHugeObject(Account account) throws IOException {
    try (Wire wire = new Wire(account)) {
      wire.call("PUT", "/huge").ok();
      wire.head("PUT", "/huge/k", (long) PIECES * PIECE_BYTES, Wire.UNSIGNED);
      IntStream.range(0, PIECES).forEach(index -> wire.send(piece(index)));
      wire.reply("PUT").ok();
      wire.head("GET", "/huge/k", 0, Wire.UNSIGNED).replyHead().ok();
      for (int index = 0; index < PIECES; index++) {
        if (!Arrays.equals(wire.read(PIECE_BYTES), piece(index))) {
          throw new AssertionError("MiB " + index + " came back changed");
        }
      }
    }
  }

  private static byte[] piece(int index) {
    return ByteBuffer.allocate(PIECE_BYTES).putInt(index).array();
  }

  private static long peakMebibytes(long pid) throws IOException {
    String status = Files.readString(Path.of("/proc/" + pid + "/status"));
    return Long.parseLong(status.replaceAll("(?s).*VmHWM:\\s*(\\d+).*", "$1")) >> 10;
  }

  /** Pages from random places, of each bucket in turn. The first half only warms up. */
  private static double[] medianPageMillis(Account account, String... buckets) {
    Random random = new Random(PAGES);
    double[][] millis = new double[buckets.length][2 * PAGES];
    try (Wire wire = new Wire(account)) {
      for (int page = 0; page < 2 * PAGES; page++) {
        for (int bucket = 0; bucket < buckets.length; bucket++) {
          String after = HexFormat.of().toHexDigits((short) random.nextInt(0xE000));
          millis[bucket][page] = pageMillis(wire, buckets[bucket], after);
        }
      }
    }
    return Stream.of(millis)
        .mapToDouble(all -> Arrays.stream(all).skip(PAGES).sorted().toArray()[PAGES / 2])
        .toArray();
  }

  private static double pageMillis(Wire wire, String bucket, String after) {
    long start = System.nanoTime();
    String page = wire.call("GET", "/" + bucket + "?list-type=2&start-after=" + after).ok().body();
    double millis = (System.nanoTime() - start) / 1e6;
    if (!page.contains("<KeyCount>1000<")) {
      throw new AssertionError("the page after " + after + " is not full");
    }
    return millis;
  }
}
