package io.lazuli.tests.s3;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.rados.Pool;
import io.lazuli.s3.Gateway;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.upkeep.Collector;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.PortRange;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Space comes back, and never too early. The data lies in an erasure-coded pool. */
class SpaceTest {
  private static final String POOL = "s3.coded";
  private static final int CHUNK = 4 << 20;
  private static final int KILLS = Integer.getInteger("lazuli.kills", 1);

  @BeforeAll
  static void createPool() {
    SharedS3.cluster()
        .stock(
            "ceph",
            "osd",
            "erasure-code-profile",
            "set",
            POOL,
            "plugin=isa",
            "k=2",
            "m=1",
            "crush-failure-domain=osd")
        .ok();
    SharedS3.cluster().stock("ceph", "osd", "pool", "create", POOL, 4, 4, "erasure", POOL).ok();
  }

  private static long chunks() {
    return SharedS3.rados().pool(POOL).list().count();
  }

  private static void collectUntil(String what, BooleanSupplier condition) {
    try (Store store = SharedS3.store("s3_gc_obj_min_wait", "1")) {
      Await.until(
          what,
          () -> {
            new Collector(store).run();
            return condition.getAsBoolean();
          });
    }
  }

  /** Each test leaves the pool empty, which shows that a deleted bucket leaves nothing. */
  private static void purge(String name) {
    try (Store store = SharedS3.store()) {
      Bucket bucket = store.buckets().get(name);
      store.emptyBucket(bucket);
      store.deleteBucket(bucket);
      Pool indexes = SharedS3.rados().pool("s3.index");
      collectUntil(
          "all of " + name + " to go",
          () ->
              chunks() == 0
                  && indexes.list().noneMatch(object -> object.name().startsWith(bucket.id())));
    }
  }

  @Test
  void aKilledGatewayLeavesTheOldObjectEveryAcknowledgedOneAndNoLeak() throws Exception {
    byte[] old = SharedS3.randomBytes(100_000);
    Set<String> acknowledged = ConcurrentHashMap.newKeySet();
    for (int kill = 0; kill < KILLS; kill++) {
      PortRange ports = PortRange.claim();
      int port = ports.base();
      Account account = SharedS3.account().at(URI.create("http://127.0.0.1:" + port));
      try (ports;
          Command.Running gateway = startGateway(port);
          Wire wire = new Wire(account)) {
        wire.call("PUT", "/killed").ok();
        wire.call("PUT", "/killed/large", old).ok();
        long before = chunks();
        wire.head("PUT", "/killed/large", 3L * CHUNK, Wire.UNSIGNED)
            .send(new byte[2 * CHUNK + 1])
            .flush();
        Await.until("two chunks of the new object", () -> chunks() == before + 2);
        int goal = acknowledged.size() + 150;
        List<CompletableFuture<Void>> writers =
            Stream.generate(
                    () ->
                        CompletableFuture.runAsync(
                            () -> writeUntilBroken(account, acknowledged),
                            task -> new Thread(task).start()))
                .limit(6)
                .toList();
        Await.until("shards to be splitting", () -> acknowledged.size() >= goal);
        gateway.process().destroyForcibly().waitFor();
        writers.forEach(CompletableFuture::join);
      }
      collectUntil("only the old object's chunk", () -> chunks() == 1);
    }
    try (Wire survivor = new Wire(SharedS3.account())) {
      assertThat(survivor.call("GET", "/killed/large").body().getBytes(ISO_8859_1)).isEqualTo(old);
      acknowledged.forEach(
          key -> assertThat(survivor.call("GET", "/killed/" + key).body()).isEqualTo(key));
    }
    purge("killed");
  }

  private static Command.Running startGateway(int port) throws IOException {
    TestCluster cluster = SharedS3.cluster();
    Path pid = cluster.scratch().resolve("doomed-" + port);
    String section =
        "\n[client.admin]\ns3_port = %d\ns3_data_pool = %s\ns3_max_objs_per_shard = 16\npid_file = %s\n"
            .formatted(port, POOL, pid);
    Path conf =
        Files.writeString(
            cluster.scratch().resolve("doomed.conf"), Files.readString(cluster.conf()) + section);
    Command.Running gateway = Checkout.lazuli("s3", "-c", conf, "-i", "admin").start();
    Await.until("the gateway", () -> Files.exists(pid) || !gateway.process().isAlive());
    return gateway;
  }

  private static void writeUntilBroken(Account account, Set<String> acknowledged) {
    try (Wire wire = new Wire(account)) {
      while (true) {
        String key = UUID.randomUUID().toString();
        wire.call("PUT", "/killed/" + key, key.getBytes(UTF_8)).ok();
        acknowledged.add(key);
      }
    } catch (UncheckedIOException killed) {
      // The end that the test waits for.
    }
  }

  @Test
  void aSlowReaderKeepsADeletedObjectUntilItHasFinished() throws IOException {
    byte[] contents = SharedS3.randomBytes(7 * CHUNK);
    try (Gateway gateway = SharedS3.gateway("s3_data_pool", POOL, "s3_gc_obj_min_wait", "1");
        Store collecting = SharedS3.store("s3_gc_obj_min_wait", "8");
        Wire wire = new Wire(SharedS3.accountAt(gateway));
        Wire reader = new Wire(SharedS3.accountAt(gateway))) {
      wire.call("PUT", "/slow").ok();
      wire.call("PUT", "/slow/read", contents).ok();
      wire.call("PUT", "/slow/unread", SharedS3.randomBytes(100_000)).ok();
      reader.head("GET", "/slow/read", 0, Wire.UNSIGNED).replyHead().ok();
      wire.call("DELETE", "/slow/read").ok();
      wire.call("DELETE", "/slow/unread").ok();
      wire.call("DELETE", "/slow").ok();
      Await.until(
          "the object that was deleted later to be collected",
          () -> {
            new Collector(collecting).run();
            return chunks() < 8;
          });
      assertThat(chunks()).isEqualTo(7);
      assertThat(Arrays.equals(reader.read(contents.length), contents)).isTrue();
    }
    collectUntil("the object to go after its reader", () -> chunks() == 0);
  }

  @Test
  void overwrittenObjectsAndUnusedPartsComeBackUnasked() throws IOException {
    byte[] part = SharedS3.randomBytes(50_000);
    try (Gateway gateway = SharedS3.gateway("s3_data_pool", POOL);
        Wire wire = new Wire(SharedS3.accountAt(gateway))) {
      wire.call("PUT", "/parts").ok();
      wire.call("PUT", "/parts/k", part).ok();
      List<String> ids = new ArrayList<>();
      String etag = "";
      for (int upload = 0; upload < 3; upload++) {
        ids.add(
            wire.call("POST", "/parts/k?uploads=")
                .body()
                .replaceAll("(?s).*<UploadId>|</UploadId>.*", ""));
        for (int number : List.of(1, 1, 2)) {
          etag =
              wire.call(
                      "PUT", "/parts/k?partNumber=" + number + "&uploadId=" + ids.get(upload), part)
                  .ok()
                  .headers()
                  .get("etag");
        }
      }
      String onlyFirst =
          "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>"
              + etag
              + "</ETag></Part></CompleteMultipartUpload>";
      wire.call("POST", "/parts/k?uploadId=" + ids.get(0), onlyFirst.getBytes(UTF_8)).ok();
      wire.call("DELETE", "/parts/k?uploadId=" + ids.get(1)).ok();
      Gateway tidy = SharedS3.gateway("s3_gc_obj_min_wait", "1", "s3_gc_processor_period", "1");
      try (tidy) {
        Await.until("the object's chunk and the open upload's two", () -> chunks() == 3);
      }
      assertThat(wire.call("GET", "/parts/k").body().getBytes(ISO_8859_1)).isEqualTo(part);
    }
    purge("parts");
  }
}
