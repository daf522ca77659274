package io.lazuli.osd.daemon;

import static io.lazuli.osd.daemon.LocalCluster.id;
import static io.lazuli.osd.daemon.RawClient.readAll;
import static io.lazuli.osd.daemon.RawClient.writeFull;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.Transaction;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.mon.CentralConfig;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import io.lazuli.protocol.report.ScrubOrder;
import io.lazuli.protocol.testing.Eventually;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Damage done behind the backs of three OSDs. */
class ScrubTest {
  private static LocalCluster cluster;
  private static RawClient client;

  @BeforeAll
  static void start() throws Exception {
    cluster = new LocalCluster(3);
    client = cluster.client();
    // Enough for several chunks in each PG.
    for (int i = 0; i < 300; i++) {
      client.run("filler" + i, writeFull("x"));
    }
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @Test
  void deepScrubRepairsEveryKindOfDamageOnPrimaryAndReplica() throws Exception {
    List<String> names =
        Stream.iterate(0, i -> i + 1)
            .map(i -> "kind" + i)
            .filter(name -> cluster.pgOf(name).equals(cluster.pgOf("kind0")))
            .limit(10)
            .toList();
    for (int i = 0; i < names.size(); i++) {
      String name = names.get(i);
      client.run(name, writeFull("good"));
      MemoryStore store = copy(name, i % 2);
      Bytes stray = Bytes.of("stray");
      switch (i / 2) {
        case 0 -> store.rot(id(name));
        case 1 -> tamper(store, new Transaction().remove(id(name)));
        case 2 -> overwrite(store, name, "evil");
        case 3 -> tamper(store, new Transaction().omapSet(id(name), stray, stray));
        default -> tamper(store, new Transaction().setAttribute(id(name), stray, stray));
      }
    }

    assertThat(scrub("kind0", true, false).is(PgState.INCONSISTENT)).isFalse();

    for (String name : names) {
      for (MemoryStore store : cluster.stores) {
        assertThat(stored(store, name)).isEqualTo("good");
        assertThat(store.stat(id(name)).attributes()).hasSize(1);
        assertThat(store.omapRange(id(name), Bytes.EMPTY, null, 1, 1)).isEmpty();
      }
    }
  }

  @Test
  void shallowScrubRestoresAMissingCopyWithoutReadingData() throws Exception {
    client.run("shallow", writeFull("good"));
    tamper(copy("shallow", 2), new Transaction().remove(id("shallow")));
    Instant lastDeep = stats("shallow").scrub().lastDeep();

    assertThat(scrub("shallow", false, false).scrub().lastDeep()).isEqualTo(lastDeep);
    assertThat(stored(copy("shallow", 2), "shallow")).isEqualTo("good");
  }

  @Test
  void soundCopiesThatTieAreLeftUntilAnOperatorAsksForRepair() throws Exception {
    client.run("tie", writeFull("good"));
    overwrite(copy("tie", 1), "tie", "evil");
    copy("tie", 2).rot(id("tie"));

    assertThat(scrub("tie", true, false).scrub().damagedObjects()).containsExactly("tie");
    assertThat(stored(copy("tie", 1), "tie")).isEqualTo("evil");

    assertThat(scrub("tie", true, true).is(PgState.INCONSISTENT)).isFalse();
    cluster.stores.forEach(store -> assertThat(stored(store, "tie")).isEqualTo("good"));
  }

  @Test
  void readRepairsADamagedPrimary() throws Exception {
    client.run("read", writeFull("good"));
    copy("read", 0).rot(id("read"));

    assertThat(client.run("read", readAll()).data()).isEqualTo("good");
    assertThat(stored(copy("read", 0), "read")).isEqualTo("good");
  }

  @Test
  void objectWithNoGoodCopyGivesEioAndIsNamedUntilItIsReplaced() throws Exception {
    client.run("lost", writeFull("good"));
    cluster.stores.forEach(store -> store.rot(id("lost")));

    assertThat(client.run("lost", readAll()).result()).isEqualTo(Errno.EIO.result());
    assertThat(scrub("lost", true, true).scrub().damagedObjects()).containsExactly("lost");

    client.run("lost", writeFull("restored"));
    assertThat(scrub("lost", false, false).is(PgState.INCONSISTENT)).isFalse();
  }

  @Test
  void scheduleFollowsTheMonitorsSettingsAndYieldsToTheFlag() throws Exception {
    client.run("due", writeFull("good"));
    int primary = cluster.primaryOf("due");
    cluster.monitor.change(edit -> edit.flag(ClusterFlag.NODEEP_SCRUB, true));
    client.run("due", readAll());
    copy("due", 1).rot(id("due"));
    PgStats.Scrub before = stats("due").scrub();
    cluster.monitor.tell(
        primary,
        new CentralConfig(Map.of("osd_scrub_min_interval", "1s", "osd_deep_scrub_interval", "1s")));
    try {
      Eventually.holds("it is scrubbed", () -> stats("due").scrub().last().isAfter(before.last()));
      assertThat(stats("due").scrub().lastDeep()).isEqualTo(before.lastDeep());

      cluster.monitor.change(edit -> edit.flag(ClusterFlag.NODEEP_SCRUB, false));
      Eventually.holds(
          "it is read", () -> stats("due").scrub().lastDeep().isAfter(before.lastDeep()));
      assertThat(stored(copy("due", 1), "due")).isEqualTo("good");
    } finally {
      cluster.monitor.tell(primary, new CentralConfig(Map.of()));
      Instant reset = Instant.now();
      cluster.monitor.map.pool(LocalCluster.POOL).orElseThrow().pgs().stream()
          .filter(pg -> cluster.monitor.map.placement(pg).primary() == primary)
          .forEach(pg -> order(pg, true, false));
      Eventually.holds(
          "no scheduled scrub is left",
          () ->
              cluster.monitor.pgs.values().stream()
                  .filter(pg -> pg.acting().get(0) == primary)
                  .allMatch(pg -> pg.scrub().last().isAfter(reset) && !pg.is(PgState.SCRUBBING)));
    }
  }

  private static PgStats scrub(String object, boolean deep, boolean repair) throws Exception {
    Instant ordered = Instant.now();
    order(cluster.pgOf(object), deep, repair);
    Eventually.holds("the scrub ends", () -> stats(object).scrub().last().isAfter(ordered));
    return stats(object);
  }

  private static void order(PgId pg, boolean deep, boolean repair) {
    cluster.monitor.tell(
        cluster.monitor.map.placement(pg).primary(), new ScrubOrder(List.of(pg), deep, repair));
  }

  private static PgStats stats(String object) {
    return cluster.monitor.pgs.get(cluster.pgOf(object));
  }

  private static MemoryStore copy(String object, int rank) {
    return cluster.stores.get(cluster.actingOf(object).get(rank));
  }

  private static void overwrite(MemoryStore store, String object, String text) {
    tamper(store, new Transaction().write(id(object), 0, Unpooled.copiedBuffer(text, UTF_8)));
  }

  private static void tamper(MemoryStore store, Transaction change) {
    store.commit(change).join();
  }

  private static String stored(MemoryStore store, String object) {
    ByteBuf data = store.read(id(object), 0, 100).join();
    try {
      return data.toString(UTF_8);
    } finally {
      data.release();
    }
  }
}
