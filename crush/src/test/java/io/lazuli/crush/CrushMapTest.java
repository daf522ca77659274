package io.lazuli.crush;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class CrushMapTest {
  private static final int INPUTS = 4000;
  private static final int OVER_HOSTS = 1;
  private static final int SHARDS_OVER_HOSTS = 2;
  private static final Rule.Take ROOT = new Rule.Take(CrushMap.DEFAULT_ROOT, "");

  private static int allIn(int device) {
    return Weights.ONE;
  }

  /** Devices of 1 to 4 TiB; every third is an SSD. */
  private static CrushMap cluster(long seed, int hosts, int devicesPerHost) {
    Random random = new Random(seed);
    CrushEditor editor = CrushMap.initial().edit();
    for (int device = 0; device < hosts * devicesPerHost; device++) {
      editor
          .addToHost(
              device, Weights.of(1 + 3 * random.nextDouble()), "host" + device / devicesPerHost)
          .classify(device, device % 3 == 0 ? "ssd" : "hdd");
    }
    return editor
        .putRule(Rule.replicated(OVER_HOSTS, "hosts", ROOT, CrushMap.HOST_TYPE))
        .putRule(Rule.erasure(SHARDS_OVER_HOSTS, "shards", ROOT, CrushMap.HOST_TYPE, 6))
        .build();
  }

  private static List<int[]> place(CrushMap map, int rule, int size, IntUnaryOperator reweights) {
    return IntStream.range(0, INPUTS)
        .mapToObj(input -> map.select(rule, input, size, reweights))
        .toList();
  }

  private static long load(List<int[]> placements, int device) {
    return placements.stream().flatMapToInt(Arrays::stream).filter(it -> it == device).count();
  }

  private static long newCopies(List<int[]> before, List<int[]> after) {
    return IntStream.range(0, INPUTS)
        .mapToLong(
            i ->
                Arrays.stream(after.get(i))
                    .filter(device -> Arrays.stream(before.get(i)).noneMatch(it -> it == device))
                    .count())
        .sum();
  }

  @Property(tries = 15)
  void loadFollowsWeight(@ForAll long seed, @ForAll @IntRange(min = 1, max = 5) int hosts) {
    CrushMap map = cluster(seed, hosts, 4);
    List<int[]> placements = place(map, OVER_HOSTS, 1, CrushMapTest::allIn);

    map.devicesUnder(CrushMap.DEFAULT_ROOT)
        .forEach(
            device -> {
              double expected =
                  (double) INPUTS * map.weightOf(device) / map.weightOf(CrushMap.DEFAULT_ROOT);
              assertThat((double) load(placements, device))
                  .isCloseTo(expected, within(6 * Math.sqrt(expected)));
            });
  }

  /** In one bucket the move is minimal; with hosts it is at most that once more for each level. */
  @Property(tries = 10)
  void addingADeviceMovesLittleMoreThanItsShare(@ForAll long seed) {
    assertThat(movedOverShare(cluster(seed, 1, 24), CrushMap.DEFAULT_RULE)).isBetween(0.75, 1.3);
    assertThat(movedOverShare(cluster(seed, 8, 3), OVER_HOSTS)).isBetween(0.75, 2.0);
  }

  private static double movedOverShare(CrushMap before, int rule) {
    CrushMap after = before.edit().addToHost(99, Weights.of(2.5), "host0").build();
    double share = 3.0 * INPUTS * after.weightOf(99) / after.weightOf(CrushMap.DEFAULT_ROOT);
    return newCopies(
            place(before, rule, 3, CrushMapTest::allIn), place(after, rule, 3, CrushMapTest::allIn))
        / share;
  }

  @Property(tries = 8)
  void copiesAndShardsNeverShareAFailureDomain(
      @ForAll long seed, @ForAll @IntRange(min = 6, max = 8) int hosts) {
    CrushMap map = cluster(seed, hosts, 2);

    for (int[] copies : place(map, OVER_HOSTS, 3, device -> device == 1 ? 0 : Weights.ONE)) {
      assertThat(copies).doesNotContain(1);
      assertThat(Arrays.stream(copies).map(device -> device / 2).distinct().count()).isEqualTo(3);
    }
    for (int[] shards : place(map, SHARDS_OVER_HOSTS, 6, CrushMapTest::allIn)) {
      assertThat(Arrays.stream(shards).map(device -> device / 2).distinct().count()).isEqualTo(6);
    }
  }

  @Test
  void aDeviceThatGoesOutDisturbsOnlyItsOwnGroupsAndFewOtherShards() {
    CrushMap map = cluster(1, 12, 3);
    List<int[]> before = place(map, SHARDS_OVER_HOSTS, 6, CrushMapTest::allIn);
    List<int[]> after = place(map, SHARDS_OVER_HOSTS, 6, device -> device == 4 ? 0 : Weights.ONE);

    long movedShards = 0;
    for (int i = 0; i < INPUTS; i++) {
      if (Arrays.stream(before.get(i)).noneMatch(device -> device == 4)) {
        assertThat(after.get(i)).isEqualTo(before.get(i));
      }
      for (int shard = 0; shard < 6; shard++) {
        movedShards += before.get(i)[shard] == after.get(i)[shard] ? 0 : 1;
      }
    }
    assertThat(movedShards).isBetween(load(before, 4), load(before, 4) * 5 / 4);
  }

  @Test
  void aReweightTurnsAwayThatShare() {
    CrushMap map = cluster(2, 1, 10);
    long full = load(place(map, CrushMap.DEFAULT_RULE, 1, CrushMapTest::allIn), 0);
    long half =
        load(
            place(
                map,
                CrushMap.DEFAULT_RULE,
                1,
                device -> device == 0 ? Weights.ONE / 2 : Weights.ONE),
            0);

    assertThat((double) half / full).isBetween(0.42, 0.62);
  }

  @Test
  void tooFewDomainsShortenReplicasAndLeaveGapsAmongShards() {
    CrushMap map = cluster(3, 2, 4);

    assertThat(map.select(OVER_HOSTS, 7, 3, CrushMapTest::allIn)).hasSize(2);
    assertThat(
            Arrays.stream(map.select(SHARDS_OVER_HOSTS, 7, 3, CrushMapTest::allIn))
                .filter(it -> it == CrushMap.NONE)
                .count())
        .isEqualTo(1);
    assertThat(CrushMap.initial().select(CrushMap.DEFAULT_RULE, 7, 3, CrushMapTest::allIn))
        .isEmpty();
  }

  @Test
  void twentyShardsAlwaysFitOnTwentyDevices() {
    CrushEditor editor =
        CrushMap.initial().edit().putRule(Rule.erasure(1, "wide", ROOT, CrushMap.DEVICE_TYPE, 20));
    IntStream.range(0, 20).forEach(device -> editor.addToHost(device, Weights.ONE, "host"));

    assertThat(load(place(editor.build(), 1, 20, CrushMapTest::allIn), CrushMap.NONE)).isZero();
  }

  @Test
  void aRuleForAClassUsesThatClassAlone() {
    Rule fast =
        Rule.replicated(5, "fast", new Rule.Take(CrushMap.DEFAULT_ROOT, "ssd"), CrushMap.HOST_TYPE);
    CrushMap map = cluster(4, 4, 3).edit().putRule(fast).build();

    assertThat(map.candidates(fast)).containsOnlyKeys(0, 3, 6, 9);
    assertThat(place(map, 5, 3, CrushMapTest::allIn))
        .allMatch(
            copies ->
                copies.length == 3 && Arrays.stream(copies).allMatch(device -> device % 3 == 0));
  }

  @Test
  void editsKeepWeightsSummedAndRefuseCycles() {
    CrushMap map = cluster(5, 2, 2);
    CrushEditor editor = map.edit();
    int rack = editor.ensureBucket("rack", map.typeNamed("rack").orElseThrow());
    int host = map.parentOf(0).orElseThrow().id();
    CrushMap edited =
        editor
            .moveBucket(rack, CrushMap.DEFAULT_ROOT)
            .moveBucket(host, rack)
            .reweight(0, 7)
            .remove(3)
            .build();

    assertThat(edited.weightOf(rack)).isEqualTo(7 + map.weightOf(1));
    assertThat(edited.weightOf(CrushMap.DEFAULT_ROOT))
        .isEqualTo(7 + map.weightOf(1) + map.weightOf(2));
    assertThatThrownBy(() -> edited.edit().moveBucket(rack, host))
        .hasMessageContaining("beneath itself");
    Bucket loop = new Bucket(-1, "loop", 1, List.of(new Bucket.Item(-1, 1)));
    assertThatThrownBy(() -> new CrushMap(Map.of(), List.of(loop), Map.of(), List.of(), 1))
        .hasMessageContaining("contains itself");
  }
}
