package io.lazuli.osd.shard;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.osd.copy.Timeline;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.osd.interval.ShardContext;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes the copies of PGs that this OSD should lead and that no other copy has told it of: those of
 * a new pool, or those whose holders are all down. An empty copy with the PG's true timeline is
 * always safe, because peering then finds, or waits for, whoever has more.
 */
final class PgFounder {
  private static final int PGS_PER_STEP = 2048;
  private static final Duration STEP_PAUSE = Duration.ofMillis(20);

  /** Up to so many maps are read at once. For more it pays to wait for another copy's timeline. */
  private static final int FEW_MAPS = 32;

  private static final long PATIENCE_NANOS = Duration.ofSeconds(1).toNanos();

  private final ShardContext shard;
  private final ShardHost host;
  private final PgTable table;
  private final Predicate<PgId> isOurs;
  private final Runnable founded;
  private final Map<PgId, Long> absentSinceNanos = new TreeMap<>();

  /** Where the search through all PGs goes on; null between searches. */
  private @Nullable PgId cursor;

  private boolean mapHasChanged;
  private boolean isClosed;

  PgFounder(ShardContext shard, PgTable table, Predicate<PgId> isOurs, Runnable founded) {
    this.shard = shard;
    this.host = shard.host();
    this.table = table;
    this.isOurs = isOurs;
    this.founded = founded;
  }

  /** Takes a timeline through the maps that it has not seen. */
  Timeline catchUp(Timeline timeline, PgId pg) {
    Timeline current = timeline;
    Epoch next = Epoch.max(timeline.epoch().next(), host.oldestEpoch());
    for (; !next.isAfter(shard.map().epoch()); next = next.next()) {
      OsdMap map = host.map(next);
      current = current.advance(map, map.pool(pg.pool()).orElseThrow(), pg.seed());
    }
    return current;
  }

  void onMap() {
    mapHasChanged = true;
    if (cursor == null) {
      beginSearch();
    }
  }

  /** A client waits for a PG that this OSD should lead. */
  void demand(PgId pg) {
    absentSinceNanos.putIfAbsent(pg, host.nanoTime());
  }

  void tick() {
    if (!absentSinceNanos.isEmpty()) {
      foundDue();
    }
  }

  void close() {
    isClosed = true;
  }

  private void beginSearch() {
    mapHasChanged = false;
    cursor = new PgId(0, 0);
    host.executor().execute(this::search);
  }

  private void search() {
    if (isClosed) {
      return;
    }
    cursor = searchFrom(requireNonNull(cursor));
    foundDue();
    if (cursor != null) {
      host.schedule(STEP_PAUSE, this::search);
    } else if (mapHasChanged) {
      beginSearch();
    }
  }

  private @Nullable PgId searchFrom(PgId start) {
    int left = PGS_PER_STEP;
    for (Pool pool : shard.map().pools()) {
      int seed =
          pool.id() < start.pool() ? pool.pgCount() : pool.id() == start.pool() ? start.seed() : 0;
      for (; seed < pool.pgCount(); seed++) {
        PgId pg = new PgId(pool.id(), seed);
        if (left-- == 0) {
          return pg;
        }
        if (isOurs.test(pg) && needsCopy(pg)) {
          demand(pg);
        }
      }
    }
    return null;
  }

  private boolean needsCopy(PgId pg) {
    return table.leader(pg) == null
        && shard.map().placement(pg).primary() == host.osd()
        && host.isUp(shard.map());
  }

  private void foundDue() {
    absentSinceNanos.keySet().removeIf(pg -> !needsCopy(pg));
    Map<Long, List<PgId>> dueByPool = new TreeMap<>();
    absentSinceNanos.forEach(
        (pg, since) -> {
          int maps = shard.map().epoch().value() - firstEpoch(pg.pool()).value();
          if (maps <= FEW_MAPS || host.nanoTime() - since >= PATIENCE_NANOS) {
            dueByPool.computeIfAbsent(pg.pool(), pool -> new ArrayList<>()).add(pg);
          }
        });
    dueByPool.forEach(this::found);
    if (!dueByPool.isEmpty()) {
      founded.run();
    }
  }

  /** Reads each map once for all the PGs. */
  private void found(long poolId, List<PgId> pgs) {
    Map<PgId, Timeline> timelines = new TreeMap<>();
    for (Epoch at = firstEpoch(poolId); !at.isAfter(shard.map().epoch()); at = at.next()) {
      OsdMap map = host.map(at);
      Pool pool = map.pool(poolId).orElseThrow();
      for (PgId pg : pgs) {
        timelines.compute(
            pg,
            (same, soFar) ->
                soFar == null
                    ? Timeline.startingAt(map, pool, pg.seed())
                    : soFar.advance(map, pool, pg.seed()));
      }
    }
    timelines.forEach(
        (pg, timeline) -> {
          int shardId = requireNonNull(timeline.mapping().primary()).shard();
          table.create(new CollectionId(poolId, pg.seed(), shardId), timeline);
          absentSinceNanos.remove(pg);
        });
  }

  private Epoch firstEpoch(long pool) {
    return Epoch.max(shard.map().pool(pool).orElseThrow().createdIn(), host.oldestEpoch());
  }
}
