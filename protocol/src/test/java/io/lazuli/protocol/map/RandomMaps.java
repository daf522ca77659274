package io.lazuli.protocol.map;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.crush.Weights;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.pool.ErasureProfile;
import io.lazuli.protocol.map.pool.Quota;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;

/** Histories of maps that use every feature. */
public final class RandomMaps {
  private static final int OSDS = 12;

  private RandomMaps() {}

  public static EntityAddress address(int osd) {
    return EntityAddress.parse("v2:127.0.0.1:" + (7000 + osd) + "/" + (osd + 1));
  }

  /** Twelve OSDs that are up, in six hosts, with the pools 1 (three copies) and 2 (3+2). */
  public static OsdMap healthy() {
    OsdMapEditor editor = OsdMap.empty(new UUID(1, 2)).edit();
    for (int osd = 0; osd < OSDS; osd++) {
      editor.addOsd(osd, "host" + osd / 2).markUp(osd, address(osd));
    }
    Rule shards =
        Rule.erasure(1, "shards", new Rule.Take(CrushMap.DEFAULT_ROOT, ""), CrushMap.HOST_TYPE, 5);
    ErasureProfile profile = ErasureProfile.of("three-two", 3, 2);
    return editor
        .crush(editor.crush().edit().putRule(shards).build())
        .policy(editor.policy().withProfile(profile))
        .putPool(Pool.replicated(1, "data", 3, 12).application("rbd", Map.of("k", "v")).build())
        .putPool(Pool.erasure(2, "shards é", profile, 1, 8).build())
        .build();
  }

  public static OsdMapIncrement change(OsdMap map, Random random) {
    OsdMapEditor editor = map.edit();
    int osd = random.nextInt(OSDS);
    Pool pool = map.pool(1 + random.nextInt(2)).orElseThrow();
    PgId pg = new PgId(pool.id(), random.nextInt(pool.pgCount()));
    Instant now = map.modified().plusMillis(random.nextInt(5000));
    switch (random.nextInt(12)) {
      case 0, 1 -> {
        if (map.isUp(osd)) {
          editor.markDown(osd);
        } else {
          editor.markUp(osd, address(osd));
        }
      }
      case 2 -> editor.reweight(osd, random.nextInt(3) * Weights.ONE / 2);
      case 3 ->
          editor
              .upThru(osd, map.epoch())
              .updateOsd(osd, it -> it.withPrimaryAffinity(random.nextInt(Weights.ONE)));
      case 4 ->
          editor.pgTemp(pg, random.ints(0, OSDS).distinct().limit(pool.size()).boxed().toList());
      case 5 ->
          editor.putOverride(
              pg,
              map.override(pg)
                  .withRemaps(
                      List.of(new PgOverride.Remap(map.crushChoice(pool, pg.seed()).get(0), osd))));
      case 6 -> editor.updatePool(pool.id(), it -> it.pgCount(pool.pgCount() + random.nextInt(5)));
      case 7 ->
          editor.updatePool(
              pool.id(), it -> it.placementCount(pool.pgCount()).quota(new Quota(osd, 2L * osd)));
      case 8 ->
          editor.updatePool(
              pool.id(),
              it ->
                  it.snapshots(
                      pool.snapshots()
                          .withNamed("s" + map.epoch(), now)
                          .without(random.nextInt(4))));
      case 9 -> editor.blocklist(address(osd), now).unblocklist(address(OSDS - osd));
      case 10 -> editor.flag(ClusterFlag.NOOUT, random.nextBoolean());
      default ->
          editor.crush(
              map.crush()
                  .edit()
                  .reweight(osd, 1 + random.nextInt(3 * Weights.ONE))
                  .classify(osd, "ssd")
                  .build());
    }
    return editor.increment(now);
  }

  public static OsdMap after(int changes, long seed) {
    Random random = new Random(seed);
    OsdMap map = healthy();
    for (int i = 0; i < changes; i++) {
      map = map.apply(change(map, random));
    }
    return map;
  }

  public static List<Placement> placements(OsdMap map) {
    return map.pools().stream().flatMap(pool -> pool.pgs().stream()).map(map::placement).toList();
  }
}
