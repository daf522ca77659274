package io.lazuli.monitor.osds;

import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.placement.Balancer;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.monitor.state.Draft;
import io.lazuli.monitor.state.Note;
import io.lazuli.protocol.map.ClusterFlag;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.PgState;
import java.time.Duration;
import java.util.function.LongSupplier;

/** The changes that the leader makes to the OSD map of its own accord, once a second. */
public final class MapUpkeep {
  /** Trimming rebuilds the oldest map, so it is done for this share of the kept epochs at once. */
  private static final int TRIM_FRACTION = 10;

  private static final int MIN_MOVES_PER_ROUND = 8;
  private static final int MAX_MOVES_PER_ROUND = 10_000;
  private static final double MOVED_SHARE_PER_ROUND = 0.05;

  private final LongSupplier clock;
  private long lastBalancedNanos;
  private Epoch balancedEpoch = Epoch.ZERO;

  public MapUpkeep(LongSupplier clock) {
    this.clock = clock;
    this.lastBalancedNanos = clock.getAsLong();
  }

  public void tick(ClusterView view, Draft draft) {
    Fullness.update(view, draft);
    liftExpiredFences(view.map(), draft);
    letSplitPgsMove(view, draft);
    trimHistory(view, draft);
    if (draft.map().isEmpty()) {
      balance(view, draft);
    }
  }

  private static void liftExpiredFences(OsdMap map, Draft draft) {
    map.blocklist()
        .forEach(
            (client, until) -> {
              if (!until.isAfter(draft.now())) {
                draft.map().unblocklist(client);
              }
            });
  }

  /** PGs split where they are, and move only once all the new ones are serving. */
  private static void letSplitPgsMove(ClusterView view, Draft draft) {
    for (Pool pool : view.map().pools()) {
      if (pool.placementCount() < pool.pgCount()
          && view.census().pgsOf(pool).stream().allMatch(pg -> pg.is(PgState.ACTIVE))) {
        draft.map().updatePool(pool.id(), changed -> changed.placementCount(pool.pgCount()));
      }
    }
  }

  /** A PG that is not clean needs every map since it last was, to find who may have its writes. */
  private static void trimHistory(ClusterView view, Draft draft) {
    int keep = view.config().get(MonitorSettings.MON_MIN_OSDMAP_EPOCHS);
    int limit = view.map().epoch().value() - keep;
    int worthwhile = view.state().maps().oldest().epoch().value() + 1 + keep / TRIM_FRACTION;
    if (limit >= worthwhile) {
      int needed =
          view.census().pgs().stream()
              .mapToInt(pg -> pg.lastEpochClean().value())
              .min()
              .orElse(limit);
      if (needed >= worthwhile) {
        draft.trimMapsTo(new Epoch(Math.min(limit, needed)));
      }
    }
  }

  /** Only a cluster at rest is balanced, a few PGs at a time. */
  private void balance(ClusterView view, Draft draft) {
    OsdMap map = view.map();
    Duration pause = view.config().get(MonitorSettings.MON_BALANCER_INTERVAL);
    if (clock.getAsLong() - lastBalancedNanos < pause.toNanos()
        || balancedEpoch.equals(map.epoch())
        || !view.state().note(Note.BALANCER_OFF).isEmpty()
        || map.has(ClusterFlag.NOREBALANCE)
        || map.osds().stream().anyMatch(osd -> osd.isIn() && !osd.isUp())
        || !view.census().isAllClean()) {
      return;
    }
    lastBalancedNanos = clock.getAsLong();
    int budget =
        (int)
            Math.min(
                MAX_MOVES_PER_ROUND,
                Math.max(MIN_MOVES_PER_ROUND, view.census().pgs().size() * MOVED_SHARE_PER_ROUND));
    int moves = new Balancer(map).balance(map.pools(), budget, draft.map());
    if (moves == 0) {
      balancedEpoch = map.epoch();
    } else {
      draft.info("the balancer moves " + moves + " PG copies");
    }
  }
}
