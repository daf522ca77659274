package io.lazuli.monitor;

import static io.lazuli.protocol.report.OsdFailure.Kind.RECOVERED;
import static io.lazuli.protocol.report.OsdFailure.Kind.REFUSED;
import static io.lazuli.protocol.report.OsdFailure.Kind.SILENT;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.report.MarkMeDown;
import io.lazuli.protocol.report.OsdAlive;
import io.lazuli.protocol.report.OsdBoot;
import io.lazuli.protocol.report.OsdFailure;
import io.lazuli.protocol.report.PgTempRequest;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FailureDetectionTest {
  private final Desk desk = Desk.withOsds("a", "a", "b", "c");

  @Test
  void aRefusedConnectionCountsAtOnceIfTheMonitorIsRefusedToo() {
    desk.accuse(0, 2, REFUSED);
    assertThat(desk.osd(2).isUp()).isTrue();

    desk.refusingOsds.add(2);
    desk.accuse(0, 2, REFUSED);
    assertThat(desk.osd(2).isDead()).isTrue();
  }

  @Test
  void oneHostWithABrokenLinkCannotGetHealthyOsdsMarkedDown() {
    for (int second = 0; second < 60; second++) {
      for (int target : List.of(2, 3)) {
        desk.accuse(0, target, SILENT);
        desk.accuse(1, target, SILENT);
      }
      desk.pass(1);
    }
    assertThat(desk.map().osds()).allMatch(OsdInfo::isUp);

    desk.accuse(2, 0, SILENT);
    desk.accuse(3, 0, SILENT);
    assertThat(desk.osd(0).isUp()).isFalse();
    assertThat(desk.osd(0).isDead()).as("it may still serve reads").isFalse();
  }

  @Test
  void withdrawnOldAndMisaddressedReportsDoNotCount() {
    desk.accuse(0, 3, SILENT);
    desk.accuse(0, 3, RECOVERED);
    desk.accuse(2, 3, SILENT);
    desk.pass(21);
    desk.accuse(0, 3, SILENT);
    desk.send(new OsdFailure(2, 3, Epoch.FIRST, SILENT, Duration.ZERO));

    assertThat(desk.osd(3).isUp()).isTrue();
  }

  @Test
  void theMonitorIsTheSecondWitnessInAClusterOfTwo() {
    Desk pair = Desk.withOsds("a", "b");
    pair.accuse(0, 1, SILENT);
    pair.pass(5, 1);
    assertThat(pair.osd(1).isUp()).isTrue();

    pair.pass(2, 1);
    assertThat(pair.osd(1).isUp()).isFalse();
  }

  @Test
  void ofTwoOsdsThatLoseOnlyEachOtherOneGoesDown() {
    for (int second = 0; second <= 31; second++) {
      desk.accuse(2, 3, SILENT);
      desk.accuse(3, 2, SILENT);
      desk.pass(1);
    }

    assertThat(desk.map().osds())
        .filteredOn(osd -> !osd.isUp())
        .extracting(OsdInfo::id)
        .containsExactly(3);
  }

  @Test
  void silenceAloneCountsOnlyAfterTheTimeoutOfThisLeader() {
    desk.pass(50, 1);
    desk.elect();
    desk.pass(50, 1);
    assertThat(desk.osd(1).isUp()).isTrue();

    desk.pass(11, 1);
    assertThat(desk.osd(1).isUp()).isFalse();
  }

  @Test
  void aDownOsdGoesOutAfterTheDelayAndComesBackInByItself() {
    desk.ok("config set", "who", "mon", "name", "mon_osd_down_out_interval", "value", "10");
    desk.ok("osd set", "key", "noout");
    desk.stop(3);
    desk.pass(15);
    assertThat(desk.osd(3).isIn()).isTrue();
    assertThat(desk.healthCodes()).containsExactly("OSDMAP_FLAGS", "OSD_DOWN", "OSD_HOST_DOWN");

    desk.ok("osd unset", "key", "noout");
    desk.pass(1);
    assertThat(desk.osd(3).isIn()).isFalse();
    desk.send(desk.bootOf(3, "c"));
    assertThat(desk.osd(3).isIn()).isTrue();
  }

  @Test
  void aMassFailureMarksOnlyAFewOutAndAnOperatorsOutStays() {
    desk.ok("config set", "who", "mon", "name", "mon_osd_down_out_interval", "value", "1");
    desk.ok("osd out", "ids", "0");
    IntStream.range(0, 4).forEach(desk::stop);
    desk.pass(5);
    assertThat(desk.map().osds()).filteredOn(OsdInfo::isIn).hasSize(2);

    desk.send(desk.bootOf(0, "a"));
    assertThat(desk.osd(0).isIn()).isFalse();
  }

  @Test
  void aFailedDeviceGoesOutAtOnce() {
    desk.send(new MarkMeDown(2, desk.osd(2).upFrom(), true, "I/O error"));

    assertThat(desk.osd(2)).matches(osd -> osd.isDead() && !osd.isIn());
  }

  @Test
  void flappingIsDampedButCrashesAreNot() {
    for (int round = 0; round < 3; round++) {
      assertThat(desk.osd(3).isUp()).isTrue();
      desk.accuse(0, 3, SILENT);
      desk.accuse(2, 3, SILENT);
      desk.send(desk.bootOf(3, "c"));
      desk.stop(1);
      desk.send(desk.bootOf(1, "a"));
    }
    assertThat(desk.osd(1).isUp()).isTrue();
    assertThat(desk.osd(3).isUp()).isFalse();
    assertThat(desk.healthCodes()).contains("OSD_FLAPPING");

    desk.pass(10);
    desk.send(desk.bootOf(3, "c"));
    assertThat(desk.osd(3).isUp()).isTrue();
  }

  @Test
  void aRestartShowsAsDownForOneEpochAndARepeatedBootChangesNothing() {
    Epoch before = desk.map().epoch();
    OsdBoot boot = desk.bootOf(2, "b");
    desk.send(boot);
    desk.send(boot);

    assertThat(desk.state().maps().at(before.next()).orElseThrow().osd(2).orElseThrow().isDead())
        .isTrue();
    assertThat(desk.osd(2).upFrom()).isEqualTo(before.next().next()).isEqualTo(desk.map().epoch());
  }

  @Test
  void anotherDeviceTakesAnIdOnlyAfterAPurgeAndThenTheOldDataCountsAsLost() {
    OsdBoot stranger = desk.bootOf(2, "b", UUID.randomUUID());
    assertThat(desk.send(stranger)).singleElement().asString().contains("ceph osd purge 2");
    assertThat(desk.osd(2).isUp()).isTrue();

    desk.stop(2);
    Epoch lastUp = desk.map().epoch().previous();
    desk.ok("osd purge", "id", "osd.2");
    desk.send(stranger);
    assertThat(desk.osd(2).lostAt())
        .isGreaterThanOrEqualTo(lastUp)
        .isLessThan(desk.osd(2).upFrom());
  }

  @Test
  void refusesOsdsOfOtherClustersAndBadNames() {
    assertThat(desk.send(new Desk().bootOf(9, "d")))
        .singleElement()
        .asString()
        .contains("belongs to cluster");
    assertThat(desk.send(desk.bootOf(9, "a b")))
        .singleElement()
        .asString()
        .contains("cannot name a host");
    assertThat(desk.send(desk.bootOf(9, "default")))
        .singleElement()
        .asString()
        .contains("another kind of CRUSH bucket");
    assertThat(desk.map().osds()).hasSize(4);
  }

  @Test
  void upThruAndTemporarySetsAreHeededOnlyFromWhoMayAsk() {
    PgId pg = desk.createPool("data", 2, 4).pgs().get(0);
    Placement placement = desk.map().placement(pg);
    Epoch epoch = desk.map().epoch();
    List<Integer> reversed = List.of(placement.up().get(1), placement.primary());

    desk.send(new OsdAlive(0, Epoch.FIRST, epoch));
    desk.send(new PgTempRequest(reversed.get(0), epoch, Map.of(pg, reversed)));
    desk.send(
        new PgTempRequest(
            placement.primary(), epoch, Map.of(pg, List.of(1, 1), new PgId(9, 9), reversed)));
    assertThat(desk.map().epoch()).isEqualTo(epoch);

    desk.send(new OsdAlive(0, desk.osd(0).upFrom(), epoch));
    desk.send(new PgTempRequest(placement.primary(), epoch, Map.of(pg, reversed)));
    assertThat(desk.osd(0).upThru()).isEqualTo(epoch);
    assertThat(desk.map().placement(pg).acting()).isEqualTo(reversed);

    desk.stop(reversed.get(0));
    assertThat(desk.map().override(pg).temp())
        .as("equal to the up set, or still needed")
        .isIn(List.of(), reversed);
    desk.stop(reversed.get(1));
    assertThat(desk.map().override(pg).temp()).isEmpty();
  }
}
