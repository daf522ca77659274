package io.lazuli.tools.s3;

import static io.lazuli.tools.s3.S3AdminCommand.needed;
import static io.lazuli.tools.s3.UserVerbs.verb;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Quota;
import io.lazuli.s3.error.S3Error;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.store.Listings;
import io.lazuli.s3.upkeep.Collector;
import io.lazuli.s3.upkeep.Expirer;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Verb;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Buckets, quotas and upkeep. */
final class BucketVerbs {
  static final List<Verb<S3AdminCommand>> ALL =
      List.of(
          verb(
              "bucket list|buckets list",
              "List the buckets, a user's, or a bucket's objects",
              BucketVerbs::list),
          verb("bucket stats", "Show what buckets hold", BucketVerbs::stats),
          verb("bucket rm", "Remove a bucket", command -> remove(command, named(command))),
          verb(
              "quota set",
              "Set the limits of a quota",
              command -> changeQuota(command, command::limited)),
          verb("quota enable", "Enforce a quota", command -> switchQuota(command, true)),
          verb("quota disable", "Stop enforcing it", command -> switchQuota(command, false)),
          verb(
              "gc process",
              "Free unused data now",
              command -> new Collector(command.store()).run()),
          verb(
              "lc process",
              "Apply the lifecycle rules now",
              command -> new Expirer(command.store()).run()));

  private BucketVerbs() {}

  private static Bucket named(S3AdminCommand command) {
    String name = needed(command.bucket, "--bucket");
    return command
        .store()
        .buckets()
        .find(name)
        .orElseThrow(() -> RadosException.of(Errno.ENOENT, "there is no bucket " + name));
  }

  private static Stream<Bucket> selected(S3AdminCommand command) {
    String owner = command.uid == null ? null : UserVerbs.find(command).id();
    return command
        .store()
        .buckets()
        .all()
        .filter(bucket -> owner == null || bucket.owner().id().equals(owner));
  }

  private static void list(S3AdminCommand command) {
    if (command.bucket == null) {
      command.print(Reports.texts(selected(command).map(Bucket::name).toList()));
      return;
    }
    ArrayNode objects = Format.array();
    Iterator<Listings.Item<Version>> items = command.store().listings().allVersions(named(command));
    while (objects.size() < command.maxEntries && items.hasNext()) {
      Listings.Item<Version> item = items.next();
      objects.add(Reports.version(item.key(), requireNonNull(item.value())));
    }
    command.print(objects);
  }

  private static void stats(S3AdminCommand command) {
    Function<Bucket, JsonNode> report =
        bucket -> Reports.bucket(bucket, command.store().indexes().of(bucket).shards());
    command.print(
        command.bucket != null
            ? report.apply(named(command))
            : Format.array().addAll(selected(command).map(report).toList()));
  }

  static void remove(S3AdminCommand command, Bucket bucket) {
    if (command.purge) {
      command.store().emptyBucket(bucket);
    }
    try {
      command.store().deleteBucket(bucket);
    } catch (S3Exception e) {
      if (e.error() != S3Error.BUCKET_NOT_EMPTY) {
        throw e;
      }
      throw RadosException.of(
          Errno.ENOTEMPTY,
          "the bucket " + bucket.name() + " has objects; to remove them too, add --purge-objects");
    }
  }

  private static void switchQuota(S3AdminCommand command, boolean enabled) {
    changeQuota(command, quota -> new Quota(enabled, quota.maxBytes(), quota.maxObjects()));
  }

  private static void changeQuota(S3AdminCommand command, UnaryOperator<Quota> change) {
    if (command.bucket != null) {
      command
          .store()
          .buckets()
          .update(named(command), bucket -> bucket.with(change.apply(bucket.quota())));
      return;
    }
    String uid = needed(command.uid, "--uid or --bucket");
    boolean isOfUser = needed(command.scope, "--quota-scope") == S3AdminCommand.Scope.USER;
    command
        .store()
        .users()
        .update(
            uid,
            user ->
                isOfUser
                    ? user.withQuotas(change.apply(user.quota()), user.bucketQuota())
                    : user.withQuotas(user.quota(), change.apply(user.bucketQuota())));
  }
}
