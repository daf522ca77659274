package io.lazuli.tests.client;

import static io.lazuli.rados.Rados.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Output;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.admin.LogEntry;
import io.lazuli.rados.admin.Subscription;
import io.lazuli.rados.data.AccessHint;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.ChecksumType;
import io.lazuli.rados.data.Comparison;
import io.lazuli.rados.data.Extent;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.data.SparseData;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.rados.listing.ObjectPage;
import io.lazuli.rados.listing.ObjectRange;
import io.lazuli.rados.lock.LockInfo;
import io.lazuli.rados.lock.LockRequest;
import io.lazuli.rados.snapshot.ObjectClone;
import io.lazuli.rados.snapshot.SnapContext;
import io.lazuli.rados.watch.Notification;
import io.lazuli.rados.watch.NotifyResult;
import io.lazuli.rados.watch.Watch;
import io.lazuli.rados.watch.WatchListener;
import io.lazuli.rados.watch.WatcherId;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.TestCluster;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.TestInstance;

/** What the Java API promises, on Lazuli and on real Ceph alike. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ClientContract {
  private static final Duration LONG_ENOUGH = Duration.ofSeconds(60);

  private Rados rados;
  private Pool pool;

  abstract TestCluster cluster();

  @BeforeAll
  void connect() {
    rados = Rados.connect(cluster().conf());
    Pools.create(rados, "java-api");
  }

  @AfterAll
  void disconnect() {
    await(rados.cluster().deletePool("java-api"));
    rados.close();
  }

  @BeforeEach
  void takeANamespace(TestInfo test) {
    pool = rados.pool("java-api").withNamespace(test.getTestMethod().orElseThrow().getName());
  }

  private static Bytes text(String text) {
    return Bytes.of(text);
  }

  private static Errno errnoOf(CompletableFuture<?> request) {
    return catchThrowableOfType(RadosException.class, () -> await(request)).errno();
  }

  private static <T> Object ask(Pool view, String object, Function<Operation, Output<T>> step) {
    return await(view.query(object, step));
  }

  private long run(String object, Operation operation) {
    return await(pool.execute(object, operation));
  }

  @Test
  void dataStepsChangeWhatIsRead() {
    await(pool.writeFull("o", text("0123456789")));
    await(pool.write("o", 2, text("ab")));
    await(pool.append("o", text("XY")));
    run("o", new Operation().zero(5, 2).writeSame(12, 4, text("-+")).truncate(15));

    assertThat(await(pool.read("o")).toUtf8()).isEqualTo("01ab4\0\0" + "789XY-+-");
    assertThat(await(pool.read("o", 10, 100)).toUtf8()).isEqualTo("XY-+-");
    assertThat(await(pool.read("o", 3, 0))).isEqualTo(Bytes.EMPTY);
    await(pool.remove("o"));
    assertThatThrownBy(() -> await(pool.read("o")))
        .isInstanceOf(RadosException.NotFound.class)
        .hasMessageContaining("java-api/dataStepsChangeWhatIsRead/o");
  }

  @Test
  void buffersAreHandedOverAndReleasedOnce() {
    byte[] bytes = new byte[5 << 20];
    new Random(1).nextBytes(bytes);
    ByteBuf written = Unpooled.directBuffer().writeBytes(bytes);
    ByteBuf refused = Unpooled.directBuffer().writeBytes(bytes);

    await(pool.write("o", 0, written));
    assertThat(errnoOf(pool.write("o", 128 << 20, refused))).isEqualTo(Errno.EFBIG);
    ByteBuf read = await(pool.readBuffer("o", 0, bytes.length));

    assertThat(read).isEqualTo(Unpooled.wrappedBuffer(bytes));
    read.release();
    Await.until("the buffers' release", () -> written.refCnt() + refused.refCnt() == 0);
  }

  @Test
  void oneOperationReturnsSeveralOutputs() {
    Instant time = Instant.ofEpochSecond(1_700_000_000, 5_000);
    run(
        "o",
        new Operation()
            .allocationHint(1 << 22, 4096, Set.of(AccessHint.RANDOM_WRITE))
            .write(1 << 20, text("z".repeat(4096)))
            .setXattr("a", text("1"))
            .modifiedAt(time));
    Operation operation = new Operation().with(OperationFlag.BALANCE_READS);
    Output<Bytes> missing = operation.getXattr("none");
    Output<ObjectStat> stat = operation.mayFail().stat();
    Output<SparseData> sparse = operation.readSparse(0, 2 << 20);
    Output<List<Long>> sums = operation.checksum(ChecksumType.CRC32C, -1, 1 << 20, 4096, 2048);
    run("o", operation);

    CRC32C crc = new CRC32C();
    crc.update(text("z".repeat(2048)).toArray());
    assertThat(sums.get())
        .containsExactly(crc.getValue() ^ 0xFFFF_FFFFL, crc.getValue() ^ 0xFFFF_FFFFL);
    assertThatThrownBy(missing::get).isInstanceOf(RadosException.NotFound.class);
    assertThat(stat.get()).isEqualTo(new ObjectStat((1 << 20) + 4096, time));
    try (SparseData data = sparse.get()) {
      assertThat(data.extents()).containsExactly(new Extent(1 << 20, 4096));
      assertThat(Bytes.copyOf(data.data())).isEqualTo(text("z".repeat(4096)));
    }
  }

  @Test
  void aFailedGuardChangesNothing() {
    long version =
        run(
            "o",
            new Operation()
                .writeFull(text("abc"))
                .setXattr("n", text("7"))
                .setOmap(Map.of(text("k"), text("v"))));
    List<Operation> guards =
        List.of(
            new Operation().assertVersion(version + 1),
            new Operation().assertData(0, text("abX")),
            new Operation().assertXattr("n", Comparison.EQUAL, text("8")),
            new Operation().assertXattr("n", Comparison.GREATER, 7),
            new Operation().assertOmap(text("k"), Comparison.EQUAL, text("w")));
    List<Long> offsets = new ArrayList<>();
    for (Operation guard : guards) {
      offsets.add(
          catchThrowableOfType(RadosException.GuardFailed.class, () -> run("o", guard.remove()))
              .mismatchOffset());
    }
    assertThat(offsets).containsExactly(-1L, 2L, -1L, -1L, -1L);
    assertThat(errnoOf(pool.execute("o", new Operation().createExclusive())))
        .isEqualTo(Errno.EEXIST);
    assertThat(errnoOf(pool.execute("new", new Operation().assertExists().create())))
        .isEqualTo(Errno.ENOENT);

    run(
        "o",
        new Operation()
            .assertVersion(version)
            .assertData(1, text("bc"))
            .assertXattr("n", Comparison.GREATER, 8)
            .assertOmap(text("k"), Comparison.LESS, text("w"))
            .append(text("d")));
    assertThat(await(pool.read("o"))).isEqualTo(text("abcd"));
  }

  @Test
  void omapsHoldBinaryKeysInUnsignedOrder() {
    Bytes high = Bytes.wrap(new byte[] {'k', (byte) 0xFF, 0});
    run(
        "o",
        new Operation()
            .setOmap(
                Map.of(
                    high,
                    text("3"),
                    text("ka"),
                    text("1"),
                    text("kb"),
                    text("2"),
                    text("z"),
                    text("4")))
            .setOmapHeader(text("head"))
            .setXattr("x", text("1"))
            .setXattr("y", Bytes.EMPTY)
            .removeXattr("x"));

    var page = await(pool.query("o", op -> op.listOmap(text("ka"), text("k"), 10)));
    assertThat(page.entries().keySet()).containsExactly(text("kb"), high);
    assertThat(await(pool.query("o", op -> op.listOmapKeys(Bytes.EMPTY, 1))).more()).isTrue();
    assertThat(await(pool.query("o", Operation::getOmapHeader))).isEqualTo(text("head"));
    assertThat(await(pool.query("o", Operation::getXattrs))).isEqualTo(Map.of("y", Bytes.EMPTY));

    run("o", new Operation().removeOmapRange(text("ka"), high).removeOmap(List.of(text("z"))));
    assertThat(ask(pool, "o", op -> op.getOmap(List.of(high, text("ka"), text("z")))))
        .isEqualTo(Map.of(high, text("3")));
    run("o", new Operation().clearOmap());
    assertThat(await(pool.query("o", op -> op.listOmapKeys(Bytes.EMPTY, 9))).entries()).isEmpty();
  }

  @Test
  void appendsKeepTheirOrderUnderBackPressure() {
    try (Rados narrow =
        Rados.builder().configFile(cluster().conf()).maxInFlight(8, 1 << 20).connect()) {
      Pool view = narrow.pool(pool.id()).withNamespace(pool.namespace());
      StringBuilder expected = new StringBuilder();
      List<CompletableFuture<Long>> appends = new ArrayList<>();
      for (int i = 0; i < 100; i++) {
        appends.add(view.append("log", text(i + ",")));
        expected.append(i).append(',');
        assertThat(appends.stream().filter(append -> !append.isDone()).count())
            .isLessThanOrEqualTo(9);
      }
      assertThat(appends.stream().map(Rados::await).toList()).isSorted().doesNotHaveDuplicates();
      assertThat(await(view.read("log")).toUtf8()).isEqualTo(expected.toString());
    }
  }

  @Test
  void pagesAndSlicesListEveryObjectOnce() {
    List<String> names = new ArrayList<>(IntStream.range(0, 60).mapToObj(i -> "n" + i).toList());
    names.add(Bytes.wrap(new byte[] {'b', (byte) 0xFF}).toUtf8());
    names.stream().map(name -> pool.writeFull(name, Bytes.EMPTY)).toList().forEach(Rados::await);
    await(pool.withNamespace("elsewhere").withLocator("key").writeFull("far", Bytes.EMPTY));

    List<String> paged = new ArrayList<>();
    for (ObjectRange rest = ObjectRange.ALL; !rest.isEmpty(); ) {
      ObjectPage page = await(pool.listPage(rest, 3));
      page.objects().forEach(object -> paged.add(object.name()));
      rest = page.rest();
    }
    List<String> sliced =
        IntStream.range(0, 7)
            .boxed()
            .flatMap(i -> pool.list(ObjectRange.ALL.slice(i, 7)))
            .map(ObjectEntry::name)
            .toList();

    assertThat(paged).containsExactlyInAnyOrderElementsOf(names).isEqualTo(sliced);
    assertThat(pool.withAllNamespaces().list())
        .contains(new ObjectEntry("elsewhere", "far", "key"));
  }

  @Test
  void thePgsOfAPoolListEveryObjectOnce() {
    List<String> names = IntStream.range(0, 20).mapToObj(i -> "o" + i).toList();
    names.forEach(name -> run(name, new Operation().create()));

    List<String> listed = new ArrayList<>();
    for (int seed = 0; seed < Pools.PG_COUNT; seed++) {
      pool.list(await(rados.cluster().rangeOfPg(pool.id() + "." + seed)))
          .forEach(object -> listed.add(object.name()));
    }

    assertThat(listed).containsExactlyInAnyOrderElementsOf(names);
    assertThat(errnoOf(rados.cluster().scrubReport(pool.id() + ".ff"))).isEqualTo(Errno.ENOENT);
  }

  @Test
  void anObjectIsCopiedInsideTheCluster() {
    run("from", new Operation().writeFull(text("data")).setXattr("a", text("b")));
    Pool other = pool.withNamespace("copies");
    await(other.execute("to", new Operation().copyFrom(pool, "from")));

    assertThat(await(other.read("to"))).isEqualTo(text("data"));
    assertThat(ask(other, "to", op -> op.getXattr("a"))).isEqualTo(text("b"));
  }

  @Test
  void selfManagedSnapshotsKeepOldContents() {
    await(pool.writeFull("o", text("old data")));
    long id = await(pool.snapshots().createSelfManaged());
    Pool writer = pool.withSnapContext(new SnapContext(id, List.of(id)));
    await(writer.write("o", 0, text("new")));

    assertThat(await(pool.atSnapshot(id).read("o"))).isEqualTo(text("old data"));
    assertThat(errnoOf(pool.atSnapshot(id).remove("o"))).isEqualTo(Errno.EROFS);
    assertThat(await(pool.query("o", Operation::listClones)))
        .containsExactly(
            new ObjectClone(id, List.of(id), List.of(new Extent(3, 5)), 8),
            new ObjectClone(ObjectClone.HEAD, List.of(), List.of(), 8));
    await(writer.execute("o", new Operation().rollback(id)));
    assertThat(await(pool.read("o"))).isEqualTo(text("old data"));
    await(pool.snapshots().removeSelfManaged(id));
    assertThat(await(pool.snapshots().areSelfManaged())).isTrue();
  }

  @Test
  void poolsAndTheirSnapshotsComeAndGo() {
    await(rados.cluster().createPool("java-brief"));
    assertThat(errnoOf(rados.cluster().createPool("java-brief"))).isEqualTo(Errno.EEXIST);
    Pool brief = rados.pool("java-brief");
    await(brief.writeFull("o", text("old")));
    await(brief.snapshots().create("first"));
    await(brief.writeFull("o", text("new")));

    assertThat(await(brief.atSnapshot(await(brief.snapshots().find("first")).id()).read("o")))
        .isEqualTo(text("old"));
    assertThat(errnoOf(brief.snapshots().create("first"))).isEqualTo(Errno.EEXIST);
    await(brief.snapshots().remove("first"));
    assertThat(await(brief.snapshots().list())).isEmpty();
    assertThat(await(rados.cluster().pools())).containsEntry(brief.id(), "java-brief");

    await(rados.cluster().deletePool("java-brief"));
    assertThat(errnoOf(brief.read("o"))).isEqualTo(Errno.ENOENT);
    assertThatThrownBy(() -> rados.pool("java-brief"))
        .hasMessage("pool 'java-brief' does not exist");
  }

  @Test
  void watchersAnswerAndHearOfTheObjectsRemoval() {
    run("o", new Operation().create());
    CompletableFuture<RadosException> lost = new CompletableFuture<>();
    WatchListener listener =
        new WatchListener() {
          @Override
          public Bytes onNotify(Notification notification) {
            return text(notification.payload().toUtf8() + " from " + notification.sender());
          }

          @Override
          public void onLost(RadosException cause) {
            lost.complete(cause);
          }
        };
    assertThat(errnoOf(pool.watch("none", listener))).isEqualTo(Errno.ENOENT);
    await(pool.watch("o", listener)).close();
    assertThat(await(pool.notifyWatchers("o", text("x"), LONG_ENOUGH)))
        .isEqualTo(new NotifyResult(Map.of(), List.of()));

    try (Watch watch = await(pool.watch("o", listener))) {
      WatcherId id = new WatcherId(rados.clientId(), watch.cookie());
      assertThat(await(pool.notifyWatchers("o", text("hi"), LONG_ENOUGH)).acknowledged())
          .isEqualTo(Map.of(id, text("hi from " + rados.clientId())));
      assertThat(await(pool.query("o", Operation::listWatchers)))
          .singleElement()
          .satisfies(watcher -> assertThat(watcher.address()).isEqualTo(rados.address()));
      await(pool.remove("o"));
      Await.until("the loss of the watch", lost::isDone);
    }
  }

  @Test
  void aSilentWatcherIsReportedAsTimedOut() {
    run("o", new Operation().create());
    CompletableFuture<Bytes> answer = new CompletableFuture<>();
    try (Watch watch = await(pool.watch("o", notification -> answer.join()))) {
      assertThat(await(pool.notifyWatchers("o", Bytes.EMPTY, Duration.ofSeconds(1))).timedOut())
          .containsExactly(new WatcherId(rados.clientId(), watch.cookie()));
      answer.complete(Bytes.EMPTY);
    }
  }

  @Test
  void aFencedHolderWritesNoMoreAndItsLockCanBeTaken() {
    try (Rados rival = Rados.connect(cluster().conf())) {
      Pool theirs = rival.pool(pool.id()).withNamespace(pool.namespace());
      await(
          theirs
              .locks()
              .acquire(
                  "o", LockRequest.exclusive("lock", "c").withTag("t").withDescription("mine")));
      await(
          theirs.execute(
              "o", new Operation().assertLocked("lock", true, "c", "t").append(text("1"))));
      LockRequest ours =
          LockRequest.exclusive("lock", "d").withTag("t").withDuration(Duration.ofHours(1));
      assertThat(errnoOf(pool.locks().acquire("o", ours))).isEqualTo(Errno.EBUSY);

      LockInfo.Holder holder = await(pool.locks().info("o", "lock")).holders().get(0);
      assertThat(holder.description()).isEqualTo("mine");
      await(rados.cluster().blocklist(holder.address(), Duration.ofMinutes(10)));
      await(pool.locks().breakLock("o", "lock", holder.client(), holder.cookie()));
      await(pool.locks().acquire("o", ours));
      await(pool.locks().acquire("o", ours.renewing()));

      assertThatThrownBy(() -> await(theirs.append("o", text("2"))))
          .isInstanceOf(RadosException.Fenced.class);
      assertThat(await(pool.locks().info("o", "lock")).holders().get(0).expires()).isPresent();
      assertThat(await(pool.locks().list("o"))).containsExactly("lock");
      await(pool.locks().release("o", "lock", "d"));
      await(rados.cluster().unblocklist(holder.address()));
    }
  }

  @Test
  void classMethodsReturnDataFromReadsAndWrites() {
    run("o", new Operation().callWrite("hello", "record_hello", text("you")));

    assertThat(ask(pool, "o", op -> op.callRead("hello", "replay", Bytes.EMPTY)))
        .isEqualTo(text("Hello, you!"));
    assertThat(
            ask(pool, "o", op -> op.callWriteReturning("hello", "write_return_data", Bytes.EMPTY)))
        .isEqualTo(text("you might see this"));
    assertThat(errnoOf(pool.query("o", op -> op.callRead("hello", "none", Bytes.EMPTY))))
        .isEqualTo(Errno.EOPNOTSUPP);
  }

  @Test
  void commandsReachMonitorsOsdsAndPgs() {
    Command version = Command.of("version").with("format", "json");
    assertThat(await(rados.cluster().command(Command.of("fsid"))).orThrow().toUtf8())
        .contains(rados.fsid().toString());
    assertThat(await(rados.cluster().command(Command.of("no such thing"))).code())
        .isEqualTo(Errno.EINVAL.code());
    assertThat(await(rados.cluster().tellOsd(0, version)).orThrow().toUtf8())
        .contains("\"version\"");
    assertThat(await(rados.cluster().tellMonitor("a", version)).orThrow().toUtf8())
        .contains("\"version\"");
    assertThat(errnoOf(rados.cluster().tellOsd(99, version))).isEqualTo(Errno.ENOENT);
    String pg = pool.id() + ".0";
    assertThat(
            await(rados.cluster().tellPg(pg, Command.of("query").with("pgid", pg)))
                .orThrow()
                .toUtf8())
        .contains("\"state\"");
    assertThat(await(rados.cluster().ping("a")).toUtf8()).contains("mon_status");
    assertThat(await(rados.cluster().usage()).totalBytes()).isPositive();
  }

  @Test
  void theClusterLogCanBeFollowed() {
    List<String> lines = new CopyOnWriteArrayList<>();
    Subscription log =
        rados.cluster().followLog(LogEntry.Level.INFO, entry -> lines.add(entry.message()));
    try (log) {
      await(rados.cluster().command(Command.of("log").with("logtext", List.of("say \"hi\""))))
          .orThrow();
      Await.until("the line", () -> lines.contains("say \"hi\""));
    }
  }

  @Test
  void aRegisteredServiceShowsWithItsStatus() {
    rados.cluster().registerService("indexer", "one", Map.of("host", "here"));
    rados.cluster().setServiceStatus(Map.of("state", "indexing"));

    for (Map.Entry<String, String> shown :
        Map.of("service dump", "here", "service status", "indexing").entrySet()) {
      Command query = Command.of(shown.getKey()).with("format", "json");
      Await.until(
          shown.getKey(),
          () ->
              await(rados.cluster().command(query)).orThrow().toUtf8().contains(shown.getValue()));
    }
  }

  @Test
  void aClosedClientAndAWrongKeyFailAtOnce() {
    Rados closed = Rados.connect(cluster().conf());
    Pool view = closed.pool("java-api");
    closed.close();
    assertThat(errnoOf(view.stat("o"))).isEqualTo(Errno.ESHUTDOWN);
    assertThat(errnoOf(closed.cluster().pools())).isEqualTo(Errno.ESHUTDOWN);

    String wrongKey = "AQAAAAAAAAAAABAAAAAAAAAAAAAAAAAAAAAAAA==";
    assertThatThrownBy(
            () -> Rados.builder().configFile(cluster().conf()).set("key", wrongKey).connect())
        .isInstanceOf(RadosException.AccessDenied.class);
  }
}
