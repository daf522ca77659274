package io.lazuli.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.crush.CrushMap;
import io.lazuli.monitor.state.ClusterState;
import io.lazuli.monitor.state.KeyExpiry;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import io.lazuli.protocol.map.pool.Quota;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.report.OsdReport;
import io.lazuli.protocol.report.OsdStats;
import io.lazuli.protocol.report.PgCounters.Counter;
import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import io.lazuli.protocol.report.ScrubOrder;
import io.lazuli.protocol.report.WholeReportWanted;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class UpkeepTest {
  private final Desk desk = Desk.withOsds("a", "a", "a");
  private final Pool pool = desk.createPool("data", 3, 8);

  private Map<String, Integer> pgStates() {
    Map<String, Integer> states = new HashMap<>();
    desk.data("status")
        .at("/pgmap/pgs_by_state")
        .forEach(it -> states.put(it.get("state_name").asText(), it.get("count").asInt()));
    return states;
  }

  @Test
  void pgsAreCleanOnlyOnceTheirPresentOsdsHaveSaidSo() {
    assertThat(pgStates()).isEqualTo(Map.of("unknown", 8));
    desk.pass(1);
    assertThat(pgStates()).isEqualTo(Map.of("active+clean", 8));
    assertThat(desk.ok("health")).isEqualTo("HEALTH_OK\n");

    desk.send(desk.bootOf(1, "a"));
    assertThat(pgStates()).isEqualTo(Map.of("peering", 8));
    IntStream.range(0, 3).forEach(desk::stop);
    assertThat(pgStates()).isEqualTo(Map.of("stale", 8));
  }

  @Test
  void statusShowsRecoveryWithItsProgressAndRate() {
    desk.stop(2);
    desk.pass(1);
    for (int second = 1; second <= 7; second++) {
      long recovered = second;
      desk.pgReports =
          pg ->
              pg.withCounters(
                  pg.counters()
                      .with(Counter.OBJECTS_DEGRADED, pg.pg().seed() % 4 == 0 ? 1 : 0)
                      .with(Counter.OBJECTS_RECOVERED, recovered));
      desk.pass(1);
    }

    JsonNode status = desk.data("status");
    assertThat(status.at("/progress_events/recovery/progress").asDouble()).isEqualTo(0.75);
    assertThat(status.at("/pgmap/recovering_objects_per_sec").asInt()).isEqualTo(8);
    assertThat(desk.ok("status"))
        .contains(
            "2/24 objects degraded (8.333%)",
            "[=====================.......]", "3 osds: 2 up, 3 in");
    assertThat(desk.ok("health", "detail", "detail"))
        .contains("[WRN] OSD_DOWN: 1 osds down", "osd.2 (a) is down", "What to do: Start the OSD");
  }

  @Test
  void healthNamesDamagedObjectsAndWhatAPgWaitsFor() {
    desk.pgReports =
        pg ->
            pg.pg().seed() == 1
                ? pg.withScrub(
                    new PgStats.Scrub(Instant.EPOCH, Instant.EPOCH, List.of("holiday.jpg")))
                : new PgStats(
                    pg.pg(),
                    pg.epoch(),
                    Set.of(PgState.DOWN),
                    pg.up(),
                    pg.acting(),
                    List.of(7),
                    Epoch.FIRST,
                    pg.log(),
                    pg.counters(),
                    pg.scrub());
    desk.pass(1);

    assertThat(desk.ok("health", "detail", "detail"))
        .startsWith("HEALTH_ERR")
        .contains("damaged objects: holiday.jpg", "pg 1.0 is down", "waiting for osds [7]");
    assertThat(desk.ok("log last")).contains("[ERR] Health check failed: Possible data damage");
  }

  @Test
  void aFullOsdFillsItsPoolsUntilThereIsRoomAgain() {
    desk.osdStats.put(0, Desk.filled(0.86));
    desk.osdStats.put(1, new OsdStats(100, 20, 0, true, Map.of(), 0, Map.of()));
    desk.pass(1);
    assertThat(desk.pool("data").has(PoolFlag.FULL)).isTrue();
    assertThat(desk.healthCodes()).containsExactly("OSD_FULL", "OSD_NEARFULL", "POOL_FULL");

    desk.elect();
    desk.pass(1, 1);
    assertThat(desk.pool("data").has(PoolFlag.FULL)).as("before the new leader has heard").isTrue();
    desk.osdStats.clear();
    desk.pass(1);
    assertThat(desk.pool("data").flags()).containsExactly(PoolFlag.HASHPSPOOL);
  }

  @Test
  void aQuotaFillsOnlyItsPool() {
    desk.createPool("other", 3, 8);
    desk.ok("osd pool set-quota", "pool", "data", "field", "max_bytes", "val", "8M");
    desk.pass(1);
    assertThat(desk.pool("data").flags()).contains(PoolFlag.FULL, PoolFlag.FULL_QUOTA);
    assertThat(desk.pool("other").has(PoolFlag.FULL)).isFalse();

    desk.ok("osd pool set-quota", "pool", "data", "field", "max_bytes", "val", "0");
    desk.ok("osd pool set-quota", "pool", "data", "field", "max_objects", "val", "1K");
    desk.pass(1);
    assertThat(desk.pool("data").quota()).isEqualTo(new Quota(0, 1000));
    assertThat(desk.pool("data").has(PoolFlag.FULL)).isFalse();
  }

  @Test
  void dfCountsEveryCopy() {
    desk.pass(1);
    JsonNode df = desk.data("df");

    assertThat(df.at("/stats/total_bytes").asLong()).isEqualTo(300 * Desk.GIB);
    assertThat(df.at("/pools/0/stats/stored").asLong()).isEqualTo(8 << 20);
    assertThat(df.at("/pools/0/stats/bytes_used").asLong()).isEqualTo(3 * Desk.GIB);
    assertThat(df.at("/pools/0/stats/max_avail").asLong()).isCloseTo(89 * Desk.GIB, within(1000L));
  }

  @Test
  void fencesAndJoinTokensExpire() {
    desk.ok("osd blocklist", "blocklistop", "add", "addr", "10.0.0.1:0/7", "expire", 2.5);
    EntityName token = EntityName.parse(desk.data("host token", "ttl", "3").get("name").asText());
    desk.pass(2);
    assertThat(desk.map().blocklist()).hasSize(1);
    assertThat(KeyExpiry.findValid(token, desk.state(), desk.now())).isPresent();
    assertThat(KeyExpiry.findValid(token, desk.state(), desk.now().plusSeconds(1))).isEmpty();

    desk.pass(1);
    assertThat(desk.map().blocklist()).isEmpty();
    assertThat(desk.state().credentials(token)).isEmpty();
  }

  @Test
  void splitPgsMoveOnlyOnceAllAreActive() {
    desk.ok("osd pool set", "pool", "data", "var", "pg_num", "val", "20");
    desk.pass(1, 0);
    assertThat(desk.pool("data").placementCount()).isEqualTo(8);

    desk.pass(1);
    assertThat(desk.pool("data").placementCount()).isEqualTo(20);
  }

  @Test
  void historyIsTrimmedButNeverPastAPgThatIsNotClean() {
    desk.ok("config set", "who", "global", "name", "mon_min_osdmap_epochs", "value", "5");
    Epoch lastClean = desk.map().epoch().next();
    for (int i = 0; i < 20; i++) {
      desk.ok(i % 2 == 0 ? "osd set" : "osd unset", "key", "noscrub");
    }
    desk.pgReports =
        pg ->
            new PgStats(
                pg.pg(),
                pg.epoch(),
                pg.state(),
                pg.up(),
                pg.acting(),
                List.of(),
                pg.pg().seed() == 5 ? lastClean : pg.epoch(),
                pg.log(),
                pg.counters(),
                pg.scrub());
    desk.pass(1);
    assertThat(desk.state().maps().oldest().epoch()).isEqualTo(lastClean);

    desk.pgReports = pg -> pg;
    desk.pass(1);
    assertThat(desk.state().maps().increments()).hasSize(5);
    desk.refused(Errno.ENOENT, "there is no map for epoch 2", "osd dump", "epoch", 2);
    assertThat(ClusterState.decode(Decoder.of(Encoder.toBytes(desk.state()::encode), "state")))
        .isEqualTo(desk.state());
  }

  @Test
  void aScrubOrderReachesThePrimaryOnce() {
    PgId pg = pool.pgs().get(3);
    int primary = desk.map().placement(pg).primary();
    desk.ok("pg repair", "pgid", pg);
    desk.ok("pg scrub", "pgid", pg);

    assertThat(desk.report((primary + 1) % 3)).isEmpty();
    assertThat(desk.report(primary)).containsExactly(new ScrubOrder(List.of(pg), true, true));
    assertThat(desk.report(primary)).isEmpty();
  }

  @Test
  void aScrubOrderReachesAPrimaryWhosePgsHaveNotChanged() {
    PgId pg = pool.pgs().get(3);
    int primary = desk.map().placement(pg).primary();
    desk.report(primary);
    desk.ok("pg scrub", "pgid", pg);

    assertThat(reportNoChange(primary, 2))
        .containsExactly(new ScrubOrder(List.of(pg), false, false));
  }

  @Test
  void afterALostReportTheLeaderAsksUntilItHasAWholeOne() {
    desk.report(0);
    assertThat(reportNoChange(0, 2)).isEmpty();

    assertThat(reportNoChange(0, 4)).containsExactly(new WholeReportWanted());
    assertThat(reportNoChange(0, 5)).containsExactly(new WholeReportWanted());

    assertThat(desk.report(0)).isEmpty();
    assertThat(reportNoChange(0, 2)).isEmpty();
  }

  private List<Message> reportNoChange(int osd, long sequence) {
    return desk.send(
        new OsdReport(
            osd,
            desk.osd(osd).upFrom(),
            desk.map().epoch(),
            sequence,
            false,
            Desk.filled(0.1),
            List.of()));
  }

  @Test
  void hostsBecomeTheFailureDomainOnceThereAreEnough() {
    desk.send(desk.bootOf(3, "b"));
    assertThat(desk.map().crush().rule(0).orElseThrow().failureDomain())
        .isEqualTo(CrushMap.DEVICE_TYPE);

    desk.send(desk.bootOf(4, "c"));
    assertThat(pool.pgs())
        .allSatisfy(pg -> assertThat(desk.map().placement(pg).up()).hasSize(3).contains(3, 4));
  }
}
