package io.lazuli.tests.rbd;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Outcome;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;

class StockRbdVerbsTest {
  private static final String POOL = "rbd-verbs";
  private static final int MIB = 1 << 20;
  private static TestCluster cluster;

  /** Each test has a namespace of its own, named after it. */
  private String namespace;

  private Path folder;
  private byte[] contents;

  @BeforeAll
  static void createPool() {
    cluster = TestCluster.sharedLazuli();
    cluster.stock("ceph", "osd", "pool", "create", POOL, 8).ok();
    cluster.stock("rbd", "pool", "init", POOL).ok();
  }

  /** Imports {@code @a}: 3 MiB in objects of 1 MiB, with a hole in the middle. */
  @BeforeEach
  void importAnImage(TestInfo test) throws IOException {
    namespace = test.getTestMethod().orElseThrow().getName();
    folder = Files.createDirectory(cluster.scratch().resolve(namespace));
    contents = new byte[3 * MIB];
    new Random(1).nextBytes(contents);
    Arrays.fill(contents, MIB, 2 * MIB, (byte) 0);
    Files.write(folder.resolve("input"), contents);
    rbd("namespace create %");
    rbd("import input @a --object-size 1M");
  }

  @Test
  void imagesAreMadeListedResizedRenamedAndRemoved() throws IOException {
    rbd("create @thin --size 16T");
    rbd("create @striped --size 8M --stripe-unit 64K --stripe-count 4");
    assertThat(json("ls -l %").findValuesAsText("image"))
        .containsExactlyInAnyOrder("a", "thin", "striped");
    assertThat(json("info @striped").get("stripe_count").asInt()).isEqualTo(4);
    assertThat(json("info @a").get("features").toString())
        .contains("layering", "exclusive-lock", "object-map", "fast-diff", "deep-flatten");
    assertThat(json("du @a").findValue("used_size").asInt()).isEqualTo(2 * MIB);
    assertThat(json("pool stats %").at("/images/count").asInt()).isEqualTo(3);
    assertThat(json("status @a").get("watchers")).isEmpty();
    rbd("resize @a --size 1M --allow-shrink");
    rbd("resize @a --size 3M");
    rbd("rename @a @b");
    assertThat(exported("@b")).isEqualTo(Arrays.copyOf(Arrays.copyOf(contents, MIB), 3 * MIB));
    refused("create @b --size 1M", "exists");
    rbd("rm @b");
    assertThat(rbd("ls %").lines()).containsExactly("striped", "thin");
    refused("namespace remove %", "contains images");
    assertThat(rbd("namespace ls " + POOL).out()).contains(namespace);
  }

  @Test
  void copiesAndDiffsCarryTheSameBytes() throws IOException {
    rbd("snap create @a@one");
    overwriteStart("@a");
    rbd("snap create @a@two");
    assertThat(json("diff @a --from-snap one").toString())
        .isEqualTo("[{\"offset\":0,\"length\":8192,\"exists\":\"true\"}]");
    rbd("cp @a@one @copy");
    rbd("snap create @copy@one");
    rbd("export-diff @a@two --from-snap one diff");
    rbd("import-diff diff @copy");
    rbd("deep cp @a @deep");
    assertThat(exported("@copy@two"))
        .isEqualTo(exported("@a"))
        .isEqualTo(exported("@deep"))
        .isNotEqualTo(contents);
    assertThat(exported("@deep@one")).isEqualTo(contents);
  }

  @Test
  void everySnapshotVerbWorks() throws IOException {
    rbd("snap create @a@one");
    overwriteStart("@a");
    rbd("snap rename @a@one @a@first");
    rbd("snap limit set @a --limit 1");
    refused("snap create @a@two", "quota");
    rbd("snap limit clear @a");
    rbd("snap create @a@two");
    rbd("snap protect @a@first");
    refused("snap rm @a@first", "protected");
    refused("rm @a", "snapshots");
    rbd("snap rollback @a@first");
    assertThat(exported("@a")).isEqualTo(contents);
    rbd("snap unprotect @a@first");
    rbd("snap rm @a@first");
    assertThat(json("snap ls @a").findValuesAsText("name")).containsExactly("two");
    rbd("snap purge @a");
    assertThat(json("snap ls @a")).isEmpty();
  }

  @Test
  void cloneOfFormatOneHoldsItsProtectedParentUntilFlattened() throws IOException {
    rbd("snap create @a@base");
    refused("clone @a@base @child --rbd-default-clone-format 1", "protected");
    rbd("snap protect @a@base");
    rbd("clone @a@base @child --rbd-default-clone-format 1");
    overwriteStart("@child");
    byte[] changed = exported("@child");
    assertThat(Arrays.mismatch(changed, 8192, changed.length, contents, 8192, contents.length))
        .isEqualTo(-1);
    assertThat(json("children @a@base").findValuesAsText("image")).containsExactly("child");
    refused("snap unprotect @a@base", "busy");
    rbd("flatten @child");
    rbd("snap unprotect @a@base");
    rbd("snap rm @a@base");
    rbd("rm @a");
    assertThat(exported("@child")).isEqualTo(changed).isNotEqualTo(contents);
  }

  @Test
  void cloneOfFormatTwoOutlivesTheRemovalOfItsSnapshot() throws IOException {
    rbd("snap create @a@base");
    rbd("clone @a@base @child --rbd-default-clone-format 2");
    assertThat(json("children @a@base").findValuesAsText("image")).containsExactly("child");
    rbd("snap rm @a@base");
    overwriteStart("@a");
    assertThat(json("snap ls --all @a").findValue("original_name").asText()).isEqualTo("base");
    refused("rm @a", "linked clones");
    assertThat(exported("@child")).isEqualTo(contents);
    rbd("flatten @child");
    rbd("rm @a");
    assertThat(exported("@child")).isEqualTo(contents);
  }

  @Test
  void featuresObjectMapAndSparsifyKeepTheData() throws IOException {
    rbd("feature disable @a object-map fast-diff");
    rbd("feature enable @a object-map fast-diff");
    assertThat(json("info @a").get("flags")).isNotEmpty();
    rbd("object-map rebuild @a");
    rbd("object-map check @a");
    assertThat(json("info @a").get("flags")).isEmpty();
    rbd("import input @thick --object-size 1M --sparse-size 0");
    assertThat(json("du @thick").findValue("used_size").asInt()).isEqualTo(3 * MIB);
    rbd("sparsify @thick");
    assertThat(json("du @thick").findValue("used_size").asInt()).isEqualTo(2 * MIB);
    assertThat(exported("@thick")).isEqualTo(contents);
  }

  @Test
  void metadataSettingsAndLocksAreKept() {
    rbd("image-meta set @a key value");
    assertThat(rbd("image-meta get @a key").lines()).containsExactly("value");
    rbd("image-meta remove @a key");
    assertThat(rbd("image-meta list @a").out()).doesNotContain("key");
    for (String scope : List.of("image %s @a", "pool %s " + POOL, "global %s client.nobody")) {
      rbd("config " + scope.formatted("set") + " rbd_qos_iops_limit 99999");
      assertThat(rbd("config " + scope.formatted("get") + " rbd_qos_iops_limit").lines())
          .containsExactly("99999");
      assertThat(rbd("config " + scope.formatted("list")).out()).contains("99999");
      rbd("config " + scope.formatted("remove") + " rbd_qos_iops_limit");
    }
    rbd("lock add @a mine");
    refused("lock add @a another", "already held");
    rbd("lock rm @a mine " + json("lock ls @a").findValue("locker").asText());
    assertThat(json("lock ls @a")).isEmpty();
  }

  @Test
  void trashKeepsAnImageUntilItIsRestoredOrRemoved() throws IOException {
    rbd("trash mv @a");
    String id = json("trash ls %").findValue("id").asText();
    rbd("trash restore @" + id);
    assertThat(exported("@a")).isEqualTo(contents);
    rbd("trash mv @a --expires-at 2099-01-01");
    refused("trash rm @" + id, "not expired");
    rbd("trash rm --force @" + id);
    rbd("create @b --size 1M");
    rbd("trash mv @b");
    rbd("trash purge % --expired-before 2099-01-01");
    rbd("namespace remove %");
  }

  @Test
  void imageInUseShowsItsWatcherAndCannotBeRemoved() {
    try (Command.Running user =
        command("bench @a --io-type write --io-threads 1 --rbd-cache=false --rbd-qos-iops-limit 5")
            .start()) {
      Await.until("the watch", () -> !json("status @a").get("watchers").isEmpty());
      refused("rm @a", "watchers");
      assertThat(user.process().isAlive()).isTrue();
    }
  }

  @Test
  void whatIsOutOfScopeIsRefusedAndHarmsNothing() throws IOException {
    for (String words :
        List.of(
            "mirror pool enable " + POOL + " image",
            "feature enable @a journaling",
            "create @b --size 1M --image-feature exclusive-lock,journaling",
            "group create @group",
            "migration prepare @a @b")) {
      refused(words, "not supported");
    }
    assertThat(command("create " + POOL + "/old --size 1M --image-format 1").run().exitCode())
        .isNotZero();
    assertThat(json("ls -l %").findValuesAsText("image")).containsExactly("a");
    overwriteStart("@a");
    assertThat(exported("@a")).hasSize(contents.length);
    rbd("rm @a");
  }

  private void overwriteStart(String image) {
    rbd("bench " + image + " --io-type write --io-size 4K --io-total 8K --io-threads 1");
  }

  private byte[] exported(String image) throws IOException {
    Files.deleteIfExists(folder.resolve("output"));
    rbd("export " + image + " output");
    return Files.readAllBytes(folder.resolve("output"));
  }

  private void refused(String words, String cause) {
    Outcome outcome = command(words).run();
    assertThat(outcome.exitCode()).as(words).isNotZero();
    assertThat(outcome.err()).as(words).containsIgnoringCase(cause);
  }

  private JsonNode json(String words) {
    return rbd(words + " --format json").json();
  }

  private Outcome rbd(String words) {
    return command(words).ok();
  }

  /** A word that starts with @ is a name in the test's namespace, and % is that namespace. */
  private Command command(String words) {
    String place = POOL + "/" + namespace;
    Object[] expanded =
        Arrays.stream(words.split(" "))
            .map(word -> word.equals("%") ? place : word.replaceFirst("^@", place + "/"))
            .toArray();
    return cluster.stock("rbd", expanded).in(folder);
  }
}
