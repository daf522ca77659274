package io.lazuli.s3.store;

import io.lazuli.rados.Pool;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Buckets;
import io.lazuli.s3.index.Index;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;

/** The indexes of the buckets in use, kept for the routes that they have learnt. Thread-safe. */
public final class Indexes {
  private static final int MAX_KEPT = 4096;

  private final Map<String, Index> byId = new ConcurrentHashMap<>();
  private final Pool pool;
  private final Buckets buckets;
  private final Executor background;

  Indexes(Pool pool, Buckets buckets, Executor background) {
    this.pool = pool;
    this.buckets = buckets;
    this.background = background;
  }

  public Index of(Bucket bucket) {
    if (byId.size() >= MAX_KEPT) {
      byId.clear();
    }
    return byId.computeIfAbsent(
        bucket.id(),
        id -> new Index(pool, id, background, seal -> buckets.breakSeal(bucket, seal)));
  }

  /** The index that a deleted bucket has left. */
  public Index ofOrphan(String id) {
    byId.remove(id);
    return new Index(
        pool,
        id,
        task -> {},
        seal -> {
          throw Buckets.missing();
        });
  }
}
