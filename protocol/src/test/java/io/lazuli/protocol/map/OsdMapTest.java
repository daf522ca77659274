package io.lazuli.protocol.map;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.ceph.CephMapDecoder;
import io.lazuli.protocol.map.ceph.StockMapEncoder;
import io.lazuli.protocol.map.codec.OsdMapCodec;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.map.pool.SnapIdSet;
import io.lazuli.protocol.testing.Wire;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class OsdMapTest {
  private static final PgId COPIES = new PgId(1, 3);
  private static final PgId SHARDS = new PgId(2, 3);

  private final OsdMap map = RandomMaps.healthy();

  @Test
  void replicasCloseRanksButShardsKeepTheirPositions() {
    List<Integer> copies = map.placement(COPIES).acting();
    List<Integer> shards = map.placement(SHARDS).acting();

    assertThat(map.edit().markDown(copies.get(0)).build().placement(COPIES))
        .isEqualTo(
            new Placement(
                copies.subList(1, 3), copies.get(1), copies.subList(1, 3), copies.get(1)));
    Placement degraded = map.edit().markDown(shards.get(0)).build().placement(SHARDS);
    assertThat(degraded.acting()).startsWith(Placement.NONE).endsWith(shards.get(4)).hasSize(5);
    assertThat(degraded.primaryShard()).isEqualTo(1);
  }

  @Test
  void aTemporarySetActsWhileAnyOfItIsUp() {
    OsdMap temporary = map.edit().pgTemp(COPIES, List.of(11, 10)).build();

    assertThat(temporary.placement(COPIES).acting()).containsExactly(11, 10);
    assertThat(temporary.placement(COPIES).up()).isEqualTo(map.placement(COPIES).up());
    Placement fallen = temporary.edit().markDown(10).markDown(11).build().placement(COPIES);
    assertThat(fallen.acting()).isEqualTo(fallen.up());
  }

  @Property(tries = 20)
  void aSplitLeavesEveryChildWithItsParent(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 90) int more) {
    OsdMap before = RandomMaps.after(30, seed);
    Pool pool = before.pool(1).orElseThrow();
    OsdMap after = before.edit().updatePool(1, it -> it.pgCount(pool.pgCount() + more)).build();

    List<PgId> children = new ArrayList<>();
    for (PgId parent : pool.pgs()) {
      for (PgId child : parent.children(pool.pgCount(), pool.pgCount() + more)) {
        assertThat(child.ancestor(pool.pgCount())).isEqualTo(parent);
        assertThat(after.placement(child)).isEqualTo(before.placement(parent));
        children.add(child);
      }
    }
    assertThat(children).hasSize(more).doesNotHaveDuplicates();
  }

  /** A decoded map has remembered nothing, so it also shows that no stale CRUSH result is used. */
  @Property(tries = 15)
  void incrementsAndWholeMapsLeadToTheSamePlacement(@ForAll long seed) {
    Random random = new Random(seed);
    OsdMap current = map;
    for (int i = 0; i < 40; i++) {
      OsdMapIncrement increment = RandomMaps.change(current, random);
      assertThat(OsdMapCodec.incrementOf(OsdMapCodec.toBytes(increment))).isEqualTo(increment);
      current = current.apply(increment);
      OsdMap decoded = OsdMapCodec.mapOf(OsdMapCodec.toBytes(current));
      assertThat(decoded).isEqualTo(current);
      assertThat(RandomMaps.placements(decoded)).isEqualTo(RandomMaps.placements(current));
    }
  }

  @Property(tries = 20)
  void theStockMapSaysWhatOursDoes(@ForAll long seed) {
    OsdMap ours = RandomMaps.after(60, seed);
    OsdMap stock = CephMapDecoder.decodeMap(StockMapEncoder.encode(ours));

    assertThat(RandomMaps.placements(stock)).isEqualTo(RandomMaps.placements(ours));
    assertThat(stock.blocklist()).isEqualTo(ours.blocklist());
    assertThat(stock.policy().flags()).isEqualTo(ours.policy().flags());
    assertThat(List.copyOf(stock.pools()))
        .usingRecursiveComparison()
        .ignoringFields("createdIn", "snapshots.removed")
        .isEqualTo(List.copyOf(ours.pools()));
  }

  @Property(tries = 600)
  void damagedMapsAreReadOrRefusedButNeverCrashTheReader(
      @ForAll long seed, @ForAll boolean isStock) {
    Random random = new Random(seed);
    byte[] bytes = (isStock ? StockMapEncoder.encode(map) : OsdMapCodec.toBytes(map)).toByteArray();
    for (int i = random.nextInt(4); i >= 0; i--) {
      bytes[random.nextInt(bytes.length)] = (byte) (random.nextBoolean() ? -1 : random.nextInt());
    }
    OsdMapMessage message =
        new OsdMapMessage(
            map.fsid(),
            Map.of(),
            Map.of(map.epoch(), ByteString.wrap(bytes)),
            map.epoch(),
            map.epoch());
    try {
      assertThat(message.advance(null).get(0).map().placement(COPIES)).isNotNull();
    } catch (DecodeException e) {
      assertThat(e).hasMessageMatching("(?s).{10,}");
    }
  }

  @Test
  void aReceiverSkipsOnlyEpochsThatTheSenderNoLongerHas() {
    OsdMap second = map.edit().markDown(1).build();
    OsdMapIncrement toThird = second.edit().markDown(2).increment(Instant.EPOCH);
    OsdMap third = second.apply(toThird);

    assertThat(OsdMapMessage.of(List.of(toThird), map.epoch(), third.epoch()).advance(map))
        .isEmpty();
    assertThat(OsdMapMessage.of(third, map.epoch(), third.epoch()).advance(map)).isEmpty();
    assertThat(OsdMapMessage.of(third, third.epoch(), third.epoch()).advance(map))
        .containsExactly(new OsdMapMessage.Step(third, Optional.empty()));
    OsdMapMessage sent =
        (OsdMapMessage)
            Wire.roundTrip(OsdMapMessage.of(List.of(toThird), map.epoch(), third.epoch()));
    assertThat(sent.advance(second))
        .containsExactly(new OsdMapMessage.Step(third, Optional.of(toThird)));
    assertThat(sent.advance(third)).isEmpty();
  }

  @Test
  void aFenceCatchesOneClientOrAWholeHost() {
    OsdMap fenced =
        map.edit()
            .blocklist(EntityAddress.parse("10.0.0.1:0/5"), Instant.MAX)
            .blocklist(EntityAddress.parse("10.0.0.2"), Instant.MAX)
            .build();

    assertThat(fenced.isBlocklisted(EntityAddress.parse("v2:10.0.0.1:0/5"))).isTrue();
    assertThat(fenced.isBlocklisted(EntityAddress.parse("10.0.0.1:0/6"))).isFalse();
    assertThat(fenced.isBlocklisted(EntityAddress.parse("10.0.0.2:0/6"))).isTrue();
  }

  @Test
  void onlyAStopThatIsCertainCountsAsDead() {
    OsdMap down = map.edit().markDown(0).markDead(1).build();

    assertThat(down.osd(0).orElseThrow().isDead()).isFalse();
    assertThat(down.osd(1).orElseThrow().isDead()).isTrue();
    assertThat(
            down.edit()
                .markUp(1, RandomMaps.address(1))
                .build()
                .edit()
                .markDown(1)
                .build()
                .osd(1)
                .orElseThrow()
                .isDead())
        .isFalse();
  }

  @Property(tries = 200)
  void snapshotIdSetsBehaveLikeSets(
      @ForAll List<@IntRange(max = 40) Integer> left,
      @ForAll List<@IntRange(max = 40) Integer> right) {
    SnapIdSet difference = setOf(left).minus(setOf(right));

    for (int id = 0; id <= 41; id++) {
      assertThat(difference.contains(id)).isEqualTo(left.contains(id) && !right.contains(id));
    }
  }

  @Test
  void removedSnapshotsStayOneRangeHoweverManyThereWere() {
    PoolSnapshots snapshots = PoolSnapshots.NONE;
    for (int i = 0; i < 100; i++) {
      snapshots = snapshots.withSelfManaged();
      snapshots = snapshots.without(snapshots.sequence());
    }

    assertThat(snapshots.removed().ranges()).containsExactly(new SnapIdSet.Range(2, 202));
  }

  @Test
  void anIncrementCarriesOnlyTheSnapshotsThatItRemoves() {
    SnapIdSet scattered = setOf(IntStream.range(1, 5000).map(id -> 2 * id).boxed().toList());
    PoolSnapshots many = new PoolSnapshots(10_000, List.of(), scattered);
    OsdMap before =
        OsdMap.empty(new UUID(0, 1))
            .edit()
            .putPool(Pool.replicated(1, "data", 1, 1).snapshots(many).build())
            .build();

    ByteString sent =
        OsdMapCodec.toBytes(
            before
                .edit()
                .updatePool(1, pool -> pool.snapshots(many.without(77)))
                .increment(Instant.EPOCH));

    assertThat(sent.length()).isLessThan(400);
    OsdMap after = before.apply(OsdMapCodec.incrementOf(sent));
    assertThat(after.pool(1).orElseThrow().snapshots()).isEqualTo(many.without(77));
    assertThat(OsdMapCodec.mapOf(OsdMapCodec.toBytes(after)).pool(1)).isEqualTo(after.pool(1));
  }

  private static SnapIdSet setOf(List<Integer> ids) {
    return new SnapIdSet(ids.stream().map(id -> new SnapIdSet.Range(id, id + 1)).toList());
  }
}
