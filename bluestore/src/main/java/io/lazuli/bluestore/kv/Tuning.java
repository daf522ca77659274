package io.lazuli.bluestore.kv;

import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.rocksdb.AbstractNativeReference;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.DBOptions;
import org.rocksdb.IndexType;
import org.rocksdb.WriteBufferManager;

/** RocksDB's settings, and the native objects behind them. */
final class Tuning implements AutoCloseable {
  /** Compacts a file that is mostly tombstones, which gives back space and keeps scans short. */
  private static final String COMPACT_ON_DELETION =
      "{id=CompactOnDeletionCollector;window_size=32768;deletion_trigger=32768;deletion_ratio=0.7}";

  /**
   * A PG's log entries follow one another in one omap, so the memtable inserts each beside the last
   * instead of searching from the top. Deferred writes have shorter keys, and get no hint.
   */
  private static final String PREFIX_OF_AN_OMAP = "fixed:10";

  private final List<AbstractNativeReference> owned = new ArrayList<>();
  private final long memtablesBytes;
  final BlockCache cache;
  private final BloomFilter filter = own(new BloomFilter(10));

  /** Takes over the cache. */
  Tuning(long memtablesBytes, BlockCache cache) {
    this.memtablesBytes = memtablesBytes;
    this.cache = cache;
  }

  /** Memtables are charged to the block cache, so the two share one budget by demand. */
  DBOptions database(boolean create) {
    return own(new DBOptions())
        .setCreateIfMissing(create)
        .setCreateMissingColumnFamilies(create)
        .setWriteBufferManager(own(new WriteBufferManager(memtablesBytes, cache.rocks)))
        .setAllowConcurrentMemtableWrite(false)
        .setEnableWriteThreadAdaptiveYield(false)
        .setAvoidFlushDuringRecovery(true)
        .setMaxBackgroundJobs(3)
        .setMaxFileOpeningThreads(2)
        .setStatsDumpPeriodSec(0)
        .setStatsPersistPeriodSec(0);
  }

  ColumnFamilyOptions column(Column column) {
    boolean lookedUp =
        column == Column.OBJECTS || column == Column.EXTENTS || column == Column.OMAP;
    long memtableBytes = Math.min(64L << 20, memtablesBytes / 7);
    ColumnFamilyOptions options =
        own(withoutSetters(column, lookedUp))
            .setWriteBufferSize(memtableBytes)
            .setArenaBlockSize(256 << 10)
            .setMaxWriteBufferNumber(3)
            .setLevelCompactionDynamicLevelBytes(true)
            .setCompressionType(CompressionType.NO_COMPRESSION)
            .setBottommostCompressionType(CompressionType.LZ4_COMPRESSION)
            .setTableFormatConfig(table(lookedUp));
    if (lookedUp) {
      options.setMemtablePrefixBloomSizeRatio(0.02).setMemtableWholeKeyFiltering(true);
    }
    if (column == Column.SPACE) {
      options.setMergeOperatorName("bytesxor");
    }
    return options;
  }

  /** Indexes and filters are partitioned and cached, or they would grow with the store. */
  private BlockBasedTableConfig table(boolean filtered) {
    BlockBasedTableConfig table =
        new BlockBasedTableConfig()
            .setBlockCache(cache.rocks)
            .setIndexType(IndexType.kTwoLevelIndexSearch)
            .setCacheIndexAndFilterBlocks(true)
            .setCacheIndexAndFilterBlocksWithHighPriority(true)
            .setPinTopLevelIndexAndFilter(true)
            .setPinL0FilterAndIndexBlocksInCache(true);
    return filtered ? table.setFilterPolicy(filter).setPartitionFilters(true) : table;
  }

  /** The options that RocksJava takes only as text. */
  private static ColumnFamilyOptions withoutSetters(Column column, boolean lookedUp) {
    Properties properties = new Properties();
    if (lookedUp) {
      properties.setProperty("table_properties_collectors", COMPACT_ON_DELETION);
    }
    if (column == Column.SHORT_LIVED) {
      properties.setProperty("memtable_insert_with_hint_prefix_extractor", PREFIX_OF_AN_OMAP);
    }
    return properties.isEmpty()
        ? new ColumnFamilyOptions()
        : ColumnFamilyOptions.getColumnFamilyOptionsFromProps(properties);
  }

  private <T extends AbstractNativeReference> T own(T resource) {
    owned.add(resource);
    return resource;
  }

  @Override
  public void close() {
    owned.forEach(AbstractNativeReference::close);
    cache.close();
  }
}
