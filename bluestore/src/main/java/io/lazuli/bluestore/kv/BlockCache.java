package io.lazuli.bluestore.kv;

import io.lazuli.bluefs.rocksdb.RocksDbLibrary;
import io.lazuli.bluestore.balance.ElasticCache;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.LongSupplier;
import org.rocksdb.LRUCache;

/** RocksDB's memory: its block cache, in which the memtables are counted as pinned entries. */
final class BlockCache implements ElasticCache, AutoCloseable {
  private static final int SHARD_BITS = 3;

  /** So much of the cache is kept for indexes, filters and blocks that were hit again. */
  private static final double PROTECTED_SHARE = 0.5;

  final LRUCache rocks;
  private final LongSupplier loadedBytes;
  private final LongAdder servedBytes = new LongAdder();

  /** {@code loadedBytes} counts what misses have read from the device. */
  BlockCache(long initialBytes, LongSupplier loadedBytes) {
    this.rocks = new LRUCache(initialBytes, SHARD_BITS, false, PROTECTED_SHARE);
    this.loadedBytes = loadedBytes;
  }

  void served(long bytes) {
    servedBytes.add(bytes);
  }

  @Override
  public Use use() {
    return new Use(
        rocks.getUsage(), rocks.getPinnedUsage(), servedBytes.sum() + loadedBytes.getAsLong());
  }

  @Override
  public void resize(long maxBytes) {
    RocksDbLibrary.setCapacity(rocks, maxBytes);
  }

  @Override
  public void close() {
    rocks.close();
  }
}
