package io.lazuli.osd.scrub;

import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.pool.PoolFlag;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** When PGs are scrubbed without being told to. */
public record ScrubSchedule(Duration shallowInterval, Duration deepInterval) {
  /** The scrub that a PG is due for, or null. */
  @Nullable Depth due(PgId pg, ScrubRecord record, OsdMap map, Instant now) {
    if (isOver(deepInterval, record.lastDeep(), pg, now) && allows(Depth.DEEP, pg, map)) {
      return Depth.DEEP;
    }
    return isOver(shallowInterval, record.last(), pg, now) && allows(Depth.SHALLOW, pg, map)
        ? Depth.SHALLOW
        : null;
  }

  /** Whether the flags of the cluster and of the pool permit a scheduled scrub. */
  static boolean allows(Depth depth, PgId pg, OsdMap map) {
    Pool pool = map.pool(pg.pool()).orElseThrow();
    return depth.readsData()
        ? !map.has(ClusterFlag.NODEEP_SCRUB) && !pool.has(PoolFlag.NODEEP_SCRUB)
        : !map.has(ClusterFlag.NOSCRUB) && !pool.has(PoolFlag.NOSCRUB);
  }

  /** Each PG waits up to a quarter longer, so that those of one pool do not fall due together. */
  private static boolean isOver(Duration interval, Instant last, PgId pg, Instant now) {
    double spread = Integer.toUnsignedLong(Integer.reverse(pg.seed())) / 0x1p32 / 4;
    return now.toEpochMilli() - last.toEpochMilli() >= interval.toMillis() * (1 + spread);
  }
}
