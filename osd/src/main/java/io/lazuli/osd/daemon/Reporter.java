package io.lazuli.osd.daemon;

import io.lazuli.bluestore.StoreUsage;
import io.lazuli.osd.loop.Shard;
import io.lazuli.osd.loop.Shards;
import io.lazuli.osd.membership.Membership;
import io.lazuli.osd.settings.LiveConfig;
import io.lazuli.protocol.map.ClusterPolicy;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.report.OsdReport;
import io.lazuli.protocol.report.OsdStats;
import io.lazuli.protocol.report.PgStats;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Sends the monitors this OSD's statistics: regularly, and at once when a PG changes state soon
 * after a new map, or when the store crosses a threshold of fullness. Used on the control thread.
 */
final class Reporter {
  private static final Duration PERIOD = Duration.ofSeconds(2);

  /** For this long after a map, PGs are likely to change state and are looked at on every tick. */
  private static final Duration ATTENTION = Duration.ofSeconds(3);

  private record ShardFigures(List<PgStats> pgs, int slowRequests) {}

  private final MountedStore store;
  private final Shards shards;
  private final Membership membership;
  private final LiveConfig config;
  private final Executor control;
  private final Consumer<OsdReport> monitors;
  private OsdMap map;
  private long dueNanos = System.nanoTime();
  private long attentiveUntilNanos = dueNanos;
  private boolean isGathering;
  private long lastFullness;
  private int lastStatesHash;
  private long sequence;

  /** The PGs as last reported; null if the monitors may lack some. */
  private @Nullable Set<PgStats> reported;

  Reporter(
      MountedStore store,
      Shards shards,
      Membership membership,
      LiveConfig config,
      Executor control,
      Consumer<OsdReport> monitors) {
    this.store = store;
    this.shards = shards;
    this.membership = membership;
    this.config = config;
    this.control = control;
    this.monitors = monitors;
    map = OsdMap.empty(store.fsid());
  }

  void onMap(OsdMap newer) {
    map = newer;
    expectChanges();
  }

  void expectChanges() {
    attentiveUntilNanos = System.nanoTime() + ATTENTION.toNanos();
  }

  /** Has the next tick report on every PG, for a leader that may know nothing yet. */
  void reportAllSoon() {
    reported = null;
    dueNanos = System.nanoTime();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A shard that fails stops the OSD.
  void tick() {
    if (isGathering || !membership.isUp()) {
      return;
    }
    long now = System.nanoTime();
    long fullness = thresholdsCrossed(store.objects().usage());
    boolean isDue = now - dueNanos >= 0 || fullness != lastFullness;
    lastFullness = fullness;
    if (isDue || now - attentiveUntilNanos < 0) {
      isGathering = true;
      shards.askAll(this::figuresOf).thenAccept(all -> control.execute(() -> send(all, isDue)));
    }
  }

  /** Runs on the shard's thread. */
  private ShardFigures figuresOf(Shard shard) {
    int slow = shard.requests().complain(config.timing().complaintTime(), shard.nanoTime());
    return new ShardFigures(shard.pgs().stats(), slow);
  }

  private void send(List<ShardFigures> figures, boolean isDue) {
    isGathering = false;
    List<PgStats> pgs = figures.stream().flatMap(shard -> shard.pgs().stream()).toList();
    int statesHash = 0;
    for (PgStats pg : pgs) {
      statesHash = 31 * statesHash + List.of(pg.pg(), pg.state(), pg.scrub()).hashCode();
    }
    if (isDue || statesHash != lastStatesHash) {
      lastStatesHash = statesHash;
      dueNanos = System.nanoTime() + PERIOD.toNanos();
      OsdStats stats = stats(figures.stream().mapToInt(ShardFigures::slowRequests).sum());
      Set<PgStats> known = reported;
      List<PgStats> news =
          known == null ? pgs : pgs.stream().filter(pg -> !known.contains(pg)).toList();
      if (known == null || !news.isEmpty() || known.size() != pgs.size()) {
        reported = new HashSet<>(pgs);
      }
      monitors.accept(
          new OsdReport(
              store.osd(),
              membership.upFrom(),
              map.epoch(),
              ++sequence,
              known == null,
              stats,
              news));
    }
  }

  private OsdStats stats(int slowRequests) {
    StoreUsage usage = store.objects().usage();
    Map<Long, OsdStats.PoolUsage> pools = new HashMap<>();
    usage
        .pools()
        .forEach(
            (id, pool) ->
                pools.put(
                    id,
                    new OsdStats.PoolUsage(
                        pool.storedBytes(),
                        pool.usedBytes(),
                        pool.compressedOriginalBytes(),
                        pool.compressedBytes())));
    pools.keySet().removeIf(id -> id < 0);
    return new OsdStats(
        usage.totalBytes(),
        usage.availableBytes(),
        usage.metadataBytes(),
        usage.isFull(),
        pools,
        slowRequests,
        store.alerts().get());
  }

  private long thresholdsCrossed(StoreUsage usage) {
    ClusterPolicy.FullRatios ratios = map.policy().fullRatios();
    double used = 1 - (double) usage.availableBytes() / usage.totalBytes();
    return (usage.isFull() ? 1 : 0)
        + DoubleStream.of(ratios.nearFull(), ratios.backfillFull(), ratios.full())
            .filter(ratio -> used >= ratio)
            .count();
  }
}
