package io.lazuli.protocol.map;

import static io.lazuli.protocol.map.Placement.NONE;
import static io.lazuli.protocol.map.Placement.NO_PRIMARY;

import io.lazuli.crush.JenkinsHash;
import io.lazuli.crush.Weights;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The placement function. Stock clients take every step after {@link #homes} themselves, so those
 * steps must give what Ceph's give.
 */
final class Placer {
  private final OsdMap map;
  private final Pool pool;
  private final PgId pg;
  private final PgOverride override;

  Placer(OsdMap map, Pool pool, PgId pg) {
    this.map = map;
    this.pool = pool;
    this.pg = pg;
    this.override = map.override(pg);
  }

  Placement place() {
    List<Integer> up = keepOnly(homes(), map::isUp);
    int upPrimary = choosePrimary(up);
    if (upPrimary != NO_PRIMARY && !pool.isErasure()) {
      Collections.rotate(up.subList(0, up.indexOf(upPrimary) + 1), 1);
    }
    List<Integer> temp = keepOnly(override.temp(), map::isUp);
    int primary = temp.isEmpty() ? upPrimary : firstOf(temp);
    if (override.tempPrimary() != NO_PRIMARY) {
      primary = override.tempPrimary();
    }
    return new Placement(up, upPrimary, temp.isEmpty() ? up : temp, primary);
  }

  List<Integer> homes() {
    List<Integer> homes = keepOnly(map.crushChoice(pool, pg.seed()), osd -> osd >= 0);
    if (!override.explicit().isEmpty()) {
      if (!override.explicit().stream().allMatch(this::mayReceive)) {
        return homes;
      }
      homes = new ArrayList<>(override.explicit());
    }
    for (PgOverride.Remap remap : override.remaps()) {
      if (mayReceive(remap.to())) {
        remap.applyTo(homes);
      }
    }
    return homes;
  }

  private boolean mayReceive(int osd) {
    return osd == NONE || map.isIn(osd);
  }

  /** Replicas close ranks; shards keep their positions. */
  private List<Integer> keepOnly(List<Integer> osds, IntPredicate wanted) {
    List<Integer> kept = new ArrayList<>(osds.size());
    for (Integer osd : osds) {
      if (osd != NONE && wanted.test(osd)) {
        kept.add(osd);
      } else if (pool.isErasure()) {
        kept.add(NONE);
      }
    }
    return kept;
  }

  /** The first OSD that does not decline; one with a lower affinity declines a share of its PGs. */
  private int choosePrimary(List<Integer> up) {
    for (int osd : up) {
      if (osd != NONE) {
        int affinity = map.osd(osd).orElseThrow().primaryAffinity();
        if (affinity >= Weights.ONE
            || (JenkinsHash.of(pool.crushInput(pg.seed()), osd) >>> Short.SIZE) < affinity) {
          return osd;
        }
      }
    }
    return firstOf(up);
  }

  private static int firstOf(List<Integer> osds) {
    return osds.stream().filter(osd -> osd != NONE).findFirst().orElse(NO_PRIMARY);
  }
}
