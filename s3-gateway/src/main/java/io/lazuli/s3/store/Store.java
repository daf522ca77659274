package io.lazuli.s3.store;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.config.Config;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Buckets;
import io.lazuli.s3.catalog.Catalog;
import io.lazuli.s3.catalog.Users;
import io.lazuli.s3.data.DataPool;
import io.lazuli.s3.data.MemoryBudget;
import io.lazuli.s3.settings.S3Settings;
import io.lazuli.s3.threads.BlockingThreads;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** All that S3 keeps in a cluster: assembles the parts, and creates and deletes buckets. */
public final class Store implements AutoCloseable {
  private static final int MAX_THREADS = 8;
  private static final int MIN_STEPS_PER_THREAD = 16;

  private final ScheduledThreadPoolExecutor timer =
      new ScheduledThreadPoolExecutor(1, new BlockingThreads("s3-timer"));

  /** For splits, renewals and parallel steps; requests and shards bound their number. */
  private final ExecutorService background =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          1,
          TimeUnit.MINUTES,
          new SynchronousQueue<>(),
          new BlockingThreads("s3-background"),
          new ThreadPoolExecutor.DiscardPolicy());

  private final Clock clock;
  private final Duration grace;
  private final int shardRows;
  private final Catalog catalog;
  private final Users users;
  private final Buckets buckets;
  private final Indexes indexes;
  private final DataPool data;
  private final Quotas quotas;
  private final ObjectTable objects;
  private final UploadTable uploads;
  private final Listings listings;

  /** Creates the pools if they are missing. The connection stays the caller's to close. */
  public Store(Rados rados, Config config, Clock clock) {
    this.clock = clock;
    timer.setRemoveOnCancelPolicy(true);
    grace = config.get(S3Settings.GC_GRACE);
    shardRows = config.get(S3Settings.SHARD_ROWS);
    Pool indexPool = openOrCreate(rados, config.get(S3Settings.INDEX_POOL));
    Pool dataPool = openOrCreate(rados, config.get(S3Settings.DATA_POOL));
    catalog = new Catalog(indexPool, rados.clientId());
    users = new Users(catalog);
    buckets = new Buckets(catalog);
    indexes = new Indexes(indexPool, buckets, background);
    data =
        new DataPool(
            rados,
            dataPool,
            new MemoryBudget(config.get(S3Settings.MEMORY)),
            grace,
            timer,
            background);
    quotas = new Quotas(users, buckets, indexes);
    objects =
        new ObjectTable(
            buckets, indexes, data, quotas, clock, config.get(S3Settings.INLINE_BYTES).intValue());
    uploads = new UploadTable(indexes, objects, data, quotas, clock);
    listings = new Listings(indexes, objects);
  }

  private static Pool openOrCreate(Rados rados, String name) {
    try {
      return rados.pool(name);
    } catch (RadosException.NotFound missing) {
      try {
        Rados.await(rados.cluster().createPool(name));
        Command label =
            Command.of("osd pool application enable").with("pool", name).with("app", "rgw");
        Rados.await(rados.cluster().command(label)).orThrow();
      } catch (RadosException.AlreadyExists raced) {
        // Another gateway was first.
      }
      return rados.pool(name);
    }
  }

  /** Gives the bucket that has the name afterwards: this one, or one that was there first. */
  public Bucket createBucket(Bucket bucket) {
    return buckets.create(bucket, () -> indexes.of(bucket).create(shardRows));
  }

  /** Deletes an empty bucket. Its unfinished uploads go with it. */
  public void deleteBucket(Bucket bucket) {
    buckets.delete(bucket, indexes.of(bucket)::seal);
  }

  /** Removes every version in a bucket. */
  public void emptyBucket(Bucket bucket) {
    listings
        .allVersions(bucket)
        .forEachRemaining(
            item ->
                objects.deleteVersion(
                    bucket, item.key(), requireNonNull(item.value()).id(), version -> {}));
  }

  /** Does many small steps a few at a time, and gives their results in order. */
  public <T, R> List<R> inParallel(List<T> items, Function<T, R> step) {
    int each = Math.max(MIN_STEPS_PER_THREAD, (items.size() + MAX_THREADS - 1) / MAX_THREADS);
    List<CompletableFuture<List<R>>> lanes = new ArrayList<>();
    for (int from = 0; from < items.size(); from += each) {
      List<T> lane = items.subList(from, Math.min(items.size(), from + each));
      lanes.add(CompletableFuture.supplyAsync(() -> lane.stream().map(step).toList(), background));
    }
    return lanes.stream().flatMap(lane -> Rados.await(lane).stream()).toList();
  }

  public Clock clock() {
    return clock;
  }

  /** How long loose blobs and pins are left alone. */
  public Duration grace() {
    return grace;
  }

  public Catalog catalog() {
    return catalog;
  }

  public Users users() {
    return users;
  }

  public Buckets buckets() {
    return buckets;
  }

  public Indexes indexes() {
    return indexes;
  }

  public DataPool data() {
    return data;
  }

  public Quotas quotas() {
    return quotas;
  }

  public ObjectTable objects() {
    return objects;
  }

  public UploadTable uploads() {
    return uploads;
  }

  public Listings listings() {
    return listings;
  }

  @Override
  public void close() {
    timer.shutdownNow();
    background.shutdown();
    catalog.close();
  }
}
