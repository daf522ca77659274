package io.lazuli.protocol.map;

import io.lazuli.crush.CrushMap;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.map.pool.SnapIdSet;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.BinaryOperator;

/**
 * The difference between one epoch and the one before. Each entry replaces its predecessor whole,
 * and an empty value removes it. Only a pool's removed snapshots add up: they may be many thousand
 * ranges, and the monitors keep every increment while a PG is not clean. Made by {@link
 * OsdMapEditor}.
 *
 * @param epoch the epoch that this increment produces
 * @param lastPoolId the highest pool id ever used
 */
public record OsdMapIncrement(
    UUID fsid,
    Epoch epoch,
    Instant modified,
    long lastPoolId,
    Optional<CrushMap> crush,
    Optional<ClusterPolicy> policy,
    Map<Long, Optional<Pool>> pools,
    Map<Integer, Optional<OsdInfo>> osds,
    Map<PgId, Optional<PgOverride>> overrides,
    Map<EntityAddress, Optional<Instant>> blocklist) {

  public OsdMapIncrement {
    pools = Collections.unmodifiableMap(new TreeMap<>(pools));
    osds = Collections.unmodifiableMap(new TreeMap<>(osds));
    overrides = Collections.unmodifiableMap(new TreeMap<>(overrides));
    blocklist = Collections.unmodifiableMap(new LinkedHashMap<>(blocklist));
  }

  /** Cuts each pool's removed snapshots down to those that are new since a map. */
  static Map<Long, Optional<Pool>> poolsSince(OsdMap base, Map<Long, Optional<Pool>> whole) {
    return combineRemoved(base, whole, SnapIdSet::minus);
  }

  /** The changed pools as they are once this has been applied to a map. */
  Map<Long, Optional<Pool>> poolsUpon(OsdMap base) {
    return combineRemoved(base, pools, (added, old) -> old.plus(added));
  }

  private static Map<Long, Optional<Pool>> combineRemoved(
      OsdMap base, Map<Long, Optional<Pool>> changed, BinaryOperator<SnapIdSet> newWithOld) {
    Map<Long, Optional<Pool>> combined = new TreeMap<>(changed);
    changed.forEach(
        (id, entry) -> {
          SnapIdSet old =
              base.pool(id).map(pool -> pool.snapshots().removed()).orElse(SnapIdSet.EMPTY);
          if (entry.isPresent() && !old.isEmpty()) {
            PoolSnapshots now = entry.get().snapshots();
            PoolSnapshots snapshots =
                new PoolSnapshots(
                    now.sequence(), now.named(), newWithOld.apply(now.removed(), old));
            combined.put(id, Optional.of(entry.get().toBuilder().snapshots(snapshots).build()));
          }
        });
    return combined;
  }
}
