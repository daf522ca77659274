package io.lazuli.monitor.leader;

import io.lazuli.monitor.live.Capacity;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.mon.GetPoolStats;
import io.lazuli.protocol.mon.GetPoolStatsReply;
import io.lazuli.protocol.mon.PoolUsage;
import io.lazuli.protocol.mon.Statfs;
import io.lazuli.protocol.mon.StatfsReply;
import io.lazuli.protocol.report.OsdStats;
import io.lazuli.protocol.report.PgCounters;
import io.lazuli.protocol.report.PgCounters.Counter;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Answers librados's questions about space. */
final class UsageReplies {
  private static final int KIB = 1024;

  private UsageReplies() {}

  static StatfsReply statfs(Statfs request, ClusterView view) {
    Capacity capacity = view.capacity();
    Optional<Pool> pool = request.pool().flatMap(id -> view.map().pool(id));
    PgCounters sum = pool.map(view.census()::sumOf).orElse(view.census().sum());
    long used = pool.isPresent() ? sum.get(Counter.BYTES) : capacity.total().usedBytes();
    long available = pool.map(capacity::availableTo).orElse(capacity.total().availableBytes());
    return new StatfsReply(
        request.tid(),
        view.state().fsid(),
        view.state().version(),
        (used + available) / KIB,
        used / KIB,
        available / KIB,
        sum.get(Counter.OBJECTS));
  }

  static GetPoolStatsReply poolStats(GetPoolStats request, ClusterView view) {
    Set<String> wanted = Set.copyOf(request.pools());
    Map<String, PoolUsage> usage = new TreeMap<>();
    view.map().pools().stream()
        .filter(pool -> wanted.contains(pool.name()))
        .forEach(pool -> usage.put(pool.name(), usageOf(pool, view)));
    return new GetPoolStatsReply(request.tid(), view.state().fsid(), usage);
  }

  private static PoolUsage usageOf(Pool pool, ClusterView view) {
    PgCounters sum = view.census().sumOf(pool);
    OsdStats.PoolUsage space = view.capacity().usageOf(pool);
    return new PoolUsage(
        new PoolUsage.Contents(
            sum.get(Counter.BYTES),
            sum.get(Counter.OBJECTS),
            sum.get(Counter.OBJECT_CLONES),
            sum.get(Counter.OBJECTS) * pool.size(),
            sum.get(Counter.OBJECTS_MISSING_ON_PRIMARY),
            sum.get(Counter.OBJECTS_DEGRADED),
            sum.get(Counter.OBJECTS_UNFOUND)),
        new PoolUsage.Traffic(
            sum.get(Counter.READ),
            sum.get(Counter.READ_BYTES) / KIB,
            sum.get(Counter.WRITE),
            sum.get(Counter.WRITE_BYTES) / KIB),
        new PoolUsage.Space(
            space.allocatedBytes(),
            space.storedBytes(),
            space.compressedAllocatedBytes(),
            space.compressedAllocatedBytes(),
            space.compressedOriginalBytes()));
  }
}
