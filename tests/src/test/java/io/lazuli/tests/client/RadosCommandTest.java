package io.lazuli.tests.client;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.rados.Rados;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** {@code lazuli rados} beside the stock tool, on one cluster. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RadosCommandTest {
  private static final String POOL = "commands";

  private String namespace;
  private Path files;

  private static TestCluster cluster() {
    return TestCluster.sharedLazuli();
  }

  @BeforeAll
  void createPool() {
    try (Rados rados = Rados.connect(cluster().conf())) {
      Pools.create(rados, POOL);
    }
  }

  @AfterAll
  void deletePool() {
    cluster().stock("ceph", "osd", "pool", "rm", POOL, POOL, "--yes-i-really-really-mean-it").ok();
  }

  @BeforeEach
  void takeANamespace(TestInfo test, @TempDir Path folder) {
    namespace = test.getTestMethod().orElseThrow().getName();
    files = folder;
  }

  private Command ours(Object... words) {
    return cluster().ours("rados", "-p", POOL, "-N", namespace).with(words);
  }

  private Command stock(Object... words) {
    return cluster().stock("rados", "-p", POOL, "-N", namespace).with(words);
  }

  private void assertSameOutput(Object... words) {
    assertThat(ours(words).ok().out()).as("%s", List.of(words)).isEqualTo(stock(words).ok().out());
  }

  private void assertSameJson(Object... words) {
    assertThat(ours(words).ok().json())
        .as("%s", List.of(words))
        .isEqualTo(stock(words).ok().json());
  }

  private Path randomFile(int size) throws IOException {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return Files.write(files.resolve("in" + size), bytes);
  }

  @Test
  void filesRoundTripUnderOddNamesInAnyLocale() throws IOException {
    String name = "@../é 日本/\"😀'";
    Path file = randomFile((9 << 20) + 1);
    ours("put", name, file).env("LC_ALL", "C").ok();
    ours("put", "empty", "-").ok();
    stock("get", name, files.resolve("theirs")).ok();
    ours("get", name, files.resolve("ours")).env("LC_ALL", "POSIX").ok();

    assertThat(files.resolve("theirs")).hasSameBinaryContentAs(file);
    assertThat(files.resolve("ours")).hasSameBinaryContentAs(file);
    assertThat(ours("ls").env("LC_ALL", "C").ok().lines()).containsExactlyInAnyOrder(name, "empty");
    assertSameJson("ls", "-f", "json");
    assertSameOutput("stat", "empty");
  }

  @Test
  void changesLookTheSameToTheStockTool() {
    ours("put", "o", "-").input(new byte[] {'a', 'b', 'c', 'd'}).ok();
    ours("put", "o", "-", "--offset", 1).input(new byte[] {'X'}).ok();
    ours("truncate", "o", 3).ok();
    ours("append", "o", "-").input(new byte[] {'!'}).ok();
    ours("setxattr", "o", "name", "value").ok();
    ours("setomapval", "o", "key").input(new byte[70]).ok();
    stock("setomapval", "o", "é", "a value of some length").ok();
    ours("cp", "o", "copy", "--target-nspace", namespace).ok();
    ours("lock", "get", "copy", "mine", "--lock-cookie", "c", "--lock-type", "shared").ok();

    assertThat(stock("get", "copy", "-").ok().out()).isEqualTo("aXc!");
    assertSameOutput("getxattr", "copy", "name");
    assertSameOutput("listomapvals", "copy");
    assertSameJson("lock", "info", "copy", "mine");
    ours("rm", "o", "none", "copy").run().assertRefused("none", "No such file");
    assertThat(stock("ls").ok().out()).isEmpty();
  }

  @Test
  void poolSnapshotsKeepAndRestore() {
    stock("put", "o", "-").input(new byte[] {'o', 'l', 'd'}).ok();
    ours("mksnap", "first").ok();
    stock("append", "o", "-").input(new byte[] {'+'}).ok();

    assertSameOutput("lssnap");
    assertSameOutput("listsnaps", "o");
    assertThat(ours("-s", "first", "get", "o", "-").ok().out()).isEqualTo("old");
    ours("rollback", "o", "first").ok();
    assertThat(stock("get", "o", "-").ok().out()).isEqualTo("old");
  }

  @Test
  void eitherToolReadsTheOthersBenchmark() {
    JsonNode written =
        ours("bench", 0, "write", "-b", "4K", "--max-objects", 50, "--no-cleanup", "-f", "json")
            .ok()
            .json();
    assertThat(written.get("total_writes_made").asInt()).isEqualTo(50);
    assertThat(written.get("p99_latency").asDouble())
        .isGreaterThanOrEqualTo(written.get("p50_latency").asDouble())
        .isPositive();
    assertThat(stock("bench", 60, "seq").ok().out()).containsPattern("Total reads made: +50");
    assertThat(ours("cleanup").ok().out()).isEqualTo("Removed 50 objects\n");

    stock("bench", 60, "write", "-b", 4096, "-O", 8192, "--max-objects", 20, "--no-cleanup").ok();
    assertThat(ours("bench", 60, "seq").ok().out()).containsPattern("Total reads made: +40");
  }

  @Test
  void aStripedObjectPassesTheLimitOfAPlainOne() {
    byte[] tail = {'e', 'n', 'd'};
    ours("put", "big", "-", "--striper", "--offset", "1G").input(tail).ok();

    assertThat(stock("stat", "big", "--striper").ok().out()).contains("size " + ((1 << 30) + 3));
    assertSameOutput("ls", "--striper");
    assertThat(ours("get", "big", "-", "--striper", "--offset", "1G").ok().out()).isEqualTo("end");
  }

  @Test
  void cephArgsGivesFlagsThatTheCommandLineOverrides() {
    stock("create", "o").ok();
    String pg =
        cluster()
            .stock("ceph", "osd", "map", POOL, "o", namespace, "-f", "json")
            .ok()
            .json()
            .get("pgid")
            .asText();
    String flags =
        " --conf=%s -N other --pgid %s --ms_client_mode secure".formatted(cluster().conf(), pg);

    assertThat(Checkout.lazuli("rados", "ls", "-N", namespace).env("CEPH_ARGS", flags).ok().lines())
        .containsExactly("o");
    ours("ls").env("CEPH_ARGS", "--key wrong").run().assertRefused("not a cephx key");
  }

  @Test
  void loadGenLeavesNothingBehind() {
    assertThat(
            ours("load-gen", "--num-objects", 4, "--max-object-size", "64K", "--run-length", 1)
                .ok()
                .out())
        .containsPattern("[1-9]\\d* operations completed");
    assertThat(stock("ls").ok().out()).isEmpty();
  }

  @Test
  void badInputGivesOneLineAndChangesNothing() throws IOException {
    Path kept = Files.writeString(files.resolve("kept"), "mine");
    Path huge = files.resolve("huge");
    try (RandomAccessFile file = new RandomAccessFile(huge.toFile(), "rw")) {
      file.setLength((128 << 20) + 1);
    }
    stock("put", "o", kept).ok();

    ours("get", "no\nne", kept).run().assertRefused("No such file");
    ours("put", "o", files.resolve("none")).run().assertRefused("none", "No such file");
    ours("put", "o", huge).run().assertRefused("EFBIG");
    ours("purge", POOL).run().assertRefused("--yes-i-really-really-mean-it");
    cluster().ours("rados", "-p", "none", "ls").run().assertRefused("pool 'none' does not exist");

    assertThat(kept).hasContent("mine");
    assertThat(stock("get", "o", "-").ok().out()).isEqualTo("mine");
  }
}
