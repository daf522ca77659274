package io.lazuli.monitor.live;

import io.lazuli.monitor.placement.RuleReach;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.OsdStats;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Space, summed over the OSDs' reports. */
public record Capacity(OsdMap map, ClusterStats stats) {
  /** The space of some OSDs. */
  public record Space(long totalBytes, long availableBytes, long dataBytes, long metadataBytes) {
    public long usedBytes() {
      return totalBytes - availableBytes;
    }

    public double utilization() {
      return totalBytes == 0 ? 0 : (double) usedBytes() / totalBytes;
    }
  }

  public Space total() {
    return of(osd -> true);
  }

  /** The space of some OSDs; those that are out hold nothing that counts. */
  public Space of(IntPredicate wanted) {
    return sum(
        map.osds().stream()
            .filter(osd -> osd.isIn() && wanted.test(osd.id()))
            .mapToInt(OsdInfo::id));
  }

  /** The space of exactly these OSDs. */
  public Space sum(IntStream osds) {
    List<OsdStats> all = osds.mapToObj(stats::of).toList();
    return new Space(
        all.stream().mapToLong(OsdStats::totalBytes).sum(),
        all.stream().mapToLong(OsdStats::availableBytes).sum(),
        all.stream().mapToLong(OsdStats::dataBytes).sum(),
        all.stream().mapToLong(OsdStats::metadataBytes).sum());
  }

  /** What all copies and shards of a pool take on the OSDs that are up or may return. */
  public OsdStats.PoolUsage usageOf(Pool pool) {
    return map.osds().stream()
        .filter(osd -> osd.isUp() || osd.isIn())
        .map(osd -> stats.of(osd.id()).pools().getOrDefault(pool.id(), OsdStats.PoolUsage.NONE))
        .reduce(OsdStats.PoolUsage.NONE, OsdStats.PoolUsage::plus);
  }

  /** How much more clients can store in a pool before the first of its OSDs is full. */
  public long availableTo(Pool pool) {
    Map<Integer, Double> weights = RuleReach.of(map, pool.crushRule()).weights();
    double totalWeight = weights.values().stream().mapToDouble(Double::doubleValue).sum();
    double rawBytes =
        weights.entrySet().stream()
            .filter(osd -> stats.of(osd.getKey()).totalBytes() > 0)
            .mapToDouble(
                osd -> headroomBytes(stats.of(osd.getKey())) * totalWeight / osd.getValue())
            .min()
            .orElse(0);
    return (long) (rawBytes * pool.dataShards() / pool.size());
  }

  private double headroomBytes(OsdStats osd) {
    return osd.full()
        ? 0
        : Math.max(0, osd.totalBytes() * map.policy().fullRatios().full() - osd.usedBytes());
  }
}
