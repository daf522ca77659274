package io.lazuli.s3.store;

import static io.lazuli.s3.error.S3Error.QUOTA_EXCEEDED;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.index.Totals;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Buckets;
import io.lazuli.s3.catalog.Quota;
import io.lazuli.s3.catalog.User;
import io.lazuli.s3.catalog.Users;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * Holds writes to the quotas of their bucket and its owner. Usage is measured every few seconds and
 * estimated in between, so writes that run side by side can overshoot. None is refused by estimate.
 */
public final class Quotas {
  private record Usage(long bytes, long objects, long measuredAtNanos) {}

  private static final Duration ESTIMATE_LIFE = Duration.ofSeconds(5);
  private static final int MAX_ESTIMATES = 4096;

  private final Map<String, Usage> estimates = new ConcurrentHashMap<>();
  private final Users users;
  private final Buckets buckets;
  private final Indexes indexes;

  Quotas(Users users, Buckets buckets, Indexes indexes) {
    this.users = users;
    this.buckets = buckets;
    this.indexes = indexes;
  }

  /** What all of a user's buckets hold. */
  public Totals usageOf(String user) {
    return buckets
        .ownedBy(user, "")
        .flatMap(listed -> buckets.find(listed.name()).stream())
        .map(bucket -> indexes.of(bucket).totals())
        .reduce(Totals.ZERO, Totals::plus);
  }

  /** Counts a write, or refuses it. */
  void admit(Bucket bucket, long bytes, long objects) {
    User owner = users.find(bucket.owner().id()).orElseGet(() -> User.named(bucket.owner()));
    Quota ofBucket = bucket.quota().enabled() ? bucket.quota() : owner.bucketQuota();
    admit("bucket", bucket.id(), ofBucket, bytes, objects, () -> indexes.of(bucket).totals());
    admit("user", owner.id(), owner.quota(), bytes, objects, () -> usageOf(owner.id()));
  }

  private void admit(
      String scope, String id, Quota quota, long bytes, long objects, Supplier<Totals> measure) {
    if (!quota.enabled()) {
      return;
    }
    String key = scope + "/" + id;
    long now = System.nanoTime();
    Usage usage =
        estimates.computeIfPresent(
            key,
            (same, old) ->
                new Usage(old.bytes + bytes, old.objects + objects, old.measuredAtNanos));
    if (usage == null
        || now - usage.measuredAtNanos > ESTIMATE_LIFE.toNanos()
        || !quota.allows(usage.bytes, usage.objects)) {
      Totals totals = measure.get();
      usage = new Usage(totals.bytes() + bytes, totals.versions() + objects, now);
      if (estimates.size() >= MAX_ESTIMATES) {
        estimates.clear();
      }
      estimates.put(key, usage);
      require(
          quota.allows(usage.bytes, usage.objects),
          QUOTA_EXCEEDED,
          "The " + scope + "'s quota has no room for this.");
    }
  }
}
