package io.lazuli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.crush.Weights;
import io.lazuli.monitor.placement.Balancer;
import io.lazuli.monitor.placement.OverrideTidier;
import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.ErasureProfile;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class BalancerTest {
  private static double worstDeviation(OsdMap map, Collection<Pool> pools) {
    Map<Integer, Double> surplus = new HashMap<>();
    for (Pool pool : pools) {
      RuleReach reach = RuleReach.of(map, pool.crushRule());
      reach.shares(pool).forEach((osd, share) -> surplus.merge(osd, -share, Double::sum));
      for (PgId pg : pool.pgs()) {
        assertThat(reach.allows(map.homes(pg))).as("failure domains of %s", pg).isTrue();
        assertThat(map.homes(pg)).hasSize(pool.size()).doesNotContain(Placement.NONE);
        map.homes(pg).forEach(osd -> surplus.merge(osd, 1.0, Double::sum));
      }
    }
    return surplus.values().stream().mapToDouble(Math::abs).max().orElseThrow();
  }

  private static OsdMap balanced(OsdMap map) {
    OsdMapEditor editor = map.edit();
    new Balancer(map).balance(map.pools(), Integer.MAX_VALUE, editor);
    OverrideTidier.tidy(editor);
    return editor.build();
  }

  private static void assertEven(OsdMap map) {
    map.pools()
        .forEach(pool -> assertThat(worstDeviation(map, List.of(pool))).isLessThanOrEqualTo(1.001));
    assertThat(worstDeviation(map, map.pools())).isLessThanOrEqualTo(1.001);
    assertThat(new Balancer(map).balance(map.pools(), 1, map.edit())).as("moves left").isZero();
  }

  @Property(tries = 40)
  void everyOsdEndsWithinOnePgOfItsShareAndAgainAfterAChange(@ForAll long seed) {
    Random random = new Random(seed);
    OsdMapEditor editor = OsdMap.empty(new UUID(0, 1)).edit();
    int hosts = 6 + random.nextInt(5);
    int osds = hosts * 2 + random.nextInt(20);
    for (int osd = 0; osd < osds; osd++) {
      editor.addOsd(osd, "host" + osd % hosts);
      editor.crush(
          editor.crush().edit().reweight(osd, Weights.of(1 + 2 * random.nextDouble())).build());
    }
    Rule.Take root = new Rule.Take(CrushMap.DEFAULT_ROOT, "");
    editor.crush(
        editor
            .crush()
            .edit()
            .putRule(Rule.replicated(1, "hosts", root, 1))
            .putRule(Rule.erasure(2, "shards", root, 1, 5))
            .build());
    OsdMap map =
        balanced(
            editor
                .putPool(Pool.replicated(1, "any", 2, 20 + random.nextInt(100)).build())
                .putPool(Pool.replicated(2, "hosts", 3, 128).crushRule(1).build())
                .putPool(Pool.erasure(3, "shards", ErasureProfile.of("p", 3, 2), 2, 64).build())
                .build());
    assertEven(map);

    OsdMapEditor change = map.edit().markOut(random.nextInt(osds)).addOsd(osds, "host0");
    change.crush(change.crush().edit().addToHost(1, Weights.ONE, "host2").build());
    OverrideTidier.tidy(change);
    assertThat(worstDeviation(change.build(), map.pools())).isFinite();
    assertEven(balanced(change.build()));
  }

  @Test
  void aHostCannotTakeMoreThanOneCopyHoweverLargeItIs() {
    Desk desk = Desk.withOsds("a", "a", "a", "a", "b", "c");
    Pool pool = desk.createPool("data", 3, 64);

    assertThat(RuleReach.of(desk.map(), 0).shares(pool))
        .containsEntry(0, 16.0)
        .containsEntry(5, 64.0);
    assertEven(desk.map());
  }

  @Test
  void theLeaderBalancesACleanClusterAFewPgsAtATimeUnlessSwitchedOff() {
    Desk desk = Desk.withOsds("a", "a", "a", "a", "a", "a");
    desk.ok("balancer off");
    desk.createPool("data", 3, 256);
    desk.pass(12);
    assertThat(desk.map().overrides()).isEmpty();
    assertThat(desk.data("balancer status").get("max_deviation").asDouble()).isGreaterThan(1);

    desk.ok("balancer on");
    desk.pass(1);
    assertThat(desk.map().overrides()).hasSizeBetween(1, 12);
    desk.pass(40);
    assertEven(desk.map());
  }
}
