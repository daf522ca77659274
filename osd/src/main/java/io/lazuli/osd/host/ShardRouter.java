package io.lazuli.osd.host;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Assigns PGs to an OSD's shards. It looks only at hash bits that all PGs of a pool had when this
 * process first met the pool, so a split leaves the children on their parent's thread and needs no
 * hand-over; the next start spreads them again. Thread-safe.
 */
public final class ShardRouter {
  private final int shards;
  private final Map<Long, Integer> bitsByPool = new ConcurrentHashMap<>();

  /** Starts from the collections that the store holds before any shard is opened. */
  public ShardRouter(int shards, Map<CollectionId, CollectionInfo> stored) {
    this.shards = shards;
    stored.forEach((id, info) -> bitsByPool.merge(id.pool(), info.bits(), Math::min));
  }

  /** Learns of new pools. Call it with every map, in order, before any shard is given that map. */
  public void observe(OsdMap map) {
    for (Pool pool : map.pools()) {
      // The stored PGs may all have a bit more than others of their pool. Later maps lower nothing.
      bitsByPool.merge(pool.id(), 31 - Integer.numberOfLeadingZeros(pool.pgCount()), Math::min);
    }
  }

  /** Whether {@link #shardOf} is final for a pool. */
  public boolean knows(long pool) {
    return shards == 1 || bitsByPool.containsKey(pool);
  }

  /** The shard of a PG's seed, or of an object's hash. */
  public int shardOf(long pool, int hash) {
    if (shards == 1) {
      return 0;
    }
    int stable = hash & ((1 << bitsByPool.getOrDefault(pool, 0)) - 1);
    return Math.floorMod(pool + stable, shards);
  }
}
