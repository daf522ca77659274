package io.lazuli.monitor;

import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.ENOTEMPTY;
import static io.lazuli.protocol.encoding.Errno.EPERM;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.PgState;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class OsdCommandsTest {
  private final Desk desk = Desk.withOsds("a", "b", "c", "d");
  private final Pool pool = desk.createPool("data", 3, 16);

  @Test
  void stoppingIsOkOnlyWhileEveryPgKeepsItsMinimum() {
    desk.refused(EBUSY, "would become offline", "osd ok-to-stop", "ids", "0");
    desk.pass(1);

    desk.ok("osd ok-to-stop", "ids", "osd.0");
    desk.refused(EBUSY, "would become offline", "osd ok-to-stop", "ids", List.of("0", "1"));
  }

  @Test
  void anOsdIsPurgedWithoutConfirmationOnlyOnceItIsDrainedAndStopped() {
    desk.ok("auth add", "entity", "osd.3");
    desk.pass(1);
    desk.refused(EBUSY, "pgs mapped to it", "osd safe-to-destroy", "ids", "3");
    desk.ok("osd out", "ids", "3");
    desk.refused(EBUSY, "is not down", "osd purge", "id", 3, "yes_i_really_mean_it", true);
    desk.stop(3);
    desk.refused(EPERM, "may hold copies", "osd purge", "id", 3);
    desk.pass(1);

    desk.ok("osd purge", "id", 3);
    assertThat(desk.map().crush().contains(3)).isFalse();
    assertThat(desk.state().credentials(EntityName.osd(3))).isEmpty();
    UUID uuid = UUID.randomUUID();
    assertThat(List.of(desk.ok("osd create", "uuid", uuid), desk.ok("osd create", "uuid", uuid)))
        .containsOnly("3\n");
  }

  @Test
  void aDestroyedOsdKeepsItsPlaceForANewDevice() {
    desk.stop(3);
    desk.refused(EPERM, "lost for good", "osd lost", "id", 3);
    desk.ok("osd destroy", "id", 3, "yes_i_really_mean_it", true);
    assertThat(desk.send(desk.bootOf(3, "d")))
        .singleElement()
        .asString()
        .contains("declared destroyed");

    UUID replacement = UUID.randomUUID();
    desk.ok("osd create", "uuid", replacement, "id", 3);
    desk.send(desk.bootOf(3, "d", replacement));
    assertThat(desk.osd(3))
        .matches(osd -> osd.isUp() && osd.isIn() && osd.lostAt().equals(osd.upFrom().previous()));
  }

  @Test
  void changesThatWouldStopAPoolNeedConfirmation() {
    desk.refused(EPERM, "could stop serving", "osd out", "ids", List.of("0", "1", "2"));
    desk.ok("osd crush reweight", "name", "osd.0", "weight", 0);
    desk.ok("osd reweight", "id", 1, "weight", 0.0);
    desk.ok("osd crush add-bucket", "name", "elsewhere", "type", "root");
    desk.refused(
        EPERM,
        "2 failure domains of type host, but only 1",
        "osd crush move",
        "name",
        "c",
        "args",
        "root=elsewhere");

    desk.ok("osd crush move", "name", "c", "args", "root=elsewhere", "yes_i_really_mean_it", true);
    assertThat(pool.pgs())
        .allSatisfy(pg -> assertThat(desk.map().placement(pg).up()).containsExactly(3));
  }

  @Test
  void crushEditsShowInTheTreeAndSurviveARestartOfTheOsd() {
    desk.ok("osd crush move", "name", "a", "args", List.of("root=default", "rack=r1", "row=front"));
    desk.ok("osd crush set", "id", "osd.1", "weight", 2.5, "args", "host=a");
    desk.ok("osd crush rm", "name", "b");
    desk.ok("osd crush rename-bucket", "srcname", "r1", "dstname", "r2");
    desk.send(desk.bootOf(1, "b"));

    assertThat(desk.data("osd find", "id", 1).get("crush_location").toString())
        .isEqualTo("{\"host\":\"a\",\"rack\":\"r2\",\"row\":\"front\",\"root\":\"default\"}");
    assertThat(desk.ok("osd tree"))
        .containsPattern("3.50000 +rack r2")
        .containsPattern("ssd +2.50000 +osd.1 +up");
    desk.refused(ENOTEMPTY, "not empty", "osd crush rm", "name", "a");
    desk.refused(
        EINVAL, "cannot be put into a host", "osd crush move", "name", "r2", "args", "host=a");
    desk.refused(
        EINVAL, "'a' is a host, not a rack", "osd crush add-bucket", "name", "a", "type", "rack");
    desk.refused(
        EINVAL, "unknown type 'shelf'", "osd crush add-bucket", "name", "x", "type", "shelf");
  }

  @Test
  void aRuleForADeviceClassPlacesOnThatClass() {
    desk.refused(
        EBUSY, "has the class 'ssd'", "osd crush set-device-class", "class", "nvme", "ids", "0");
    desk.ok("osd crush rm-device-class", "ids", List.of("0", "1"));
    desk.ok("osd crush set-device-class", "class", "nvme", "ids", List.of("osd.0", "osd.1"));
    desk.ok(
        "osd crush rule create-replicated",
        "name",
        "fast",
        "root",
        "default",
        "type",
        "host",
        "class",
        "nvme");
    desk.ok("osd pool create", "pool", "hot", "size", 2, "rule", "fast");

    assertThat(desk.data("osd map", "pool", "hot", "object", "x").get("acting"))
        .extracting(JsonNode::asInt)
        .containsExactlyInAnyOrder(0, 1);
    assertThat(desk.data("osd crush rule dump", "name", "fast").at("/steps/0/item_name").asText())
        .isEqualTo("default~nvme");
  }

  @Test
  void pgListsFilterByPoolOsdAndState() {
    desk.createPool("other", 2, 4);
    desk.pgReports =
        pg -> pg.pg().seed() == 2 ? pg.withState(Set.of(PgState.ACTIVE, PgState.INCONSISTENT)) : pg;
    desk.pass(1);

    assertThat(
            desk.data("pg ls", "pool", 2, "states", List.of("inconsistent"))
                .findValuesAsText("pgid"))
        .containsExactly("2.2");
    assertThat(desk.data("pg ls-by-osd", "osd", "osd.0").get("pg_stats")).hasSize(14);
    assertThat(desk.data("osd df").findValues("pgs")).extracting(JsonNode::asInt).containsOnly(14);
    desk.refused(EINVAL, "not a valid pg state", "pg ls", "states", "happy");
    desk.refused(ENOENT, "does not exist", "pg scrub", "pgid", "1.ff");
  }
}
