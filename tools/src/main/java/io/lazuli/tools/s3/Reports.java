package io.lazuli.tools.s3;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.protocol.index.ShardState;
import io.lazuli.protocol.index.Totals;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Quota;
import io.lazuli.s3.catalog.User;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.text.Dates;
import io.lazuli.tools.client.Format;
import java.util.List;
import java.util.Locale;

/** What the command prints, under radosgw-admin's names. */
final class Reports {
  private static final int KIB = 1024;

  private Reports() {}

  static JsonNode texts(List<String> texts) {
    ArrayNode all = Format.array();
    texts.forEach(all::add);
    return all;
  }

  static JsonNode user(User user) {
    ObjectNode out =
        Format.object()
            .put("user_id", user.id())
            .put("display_name", user.owner().displayName())
            .put("email", user.email());
    ArrayNode keys =
        out.put("suspended", user.suspended() ? 1 : 0)
            .put("max_buckets", user.maxBuckets())
            .putArray("keys");
    user.keys()
        .forEach(
            (key, secret) ->
                keys.addObject()
                    .put("user", user.id())
                    .put("access_key", key)
                    .put("secret_key", secret));
    out.set("bucket_quota", quota(user.bucketQuota()));
    return out.set("user_quota", quota(user.quota()));
  }

  static JsonNode bucket(Bucket bucket, List<ShardState> shards) {
    ObjectNode out =
        Format.object()
            .put("bucket", bucket.name())
            .put("num_shards", shards.size())
            .put("id", bucket.id())
            .put("owner", bucket.owner().id());
    out.put("versioning", bucket.versioning().name().toLowerCase(Locale.ROOT))
        .put("creation_time", Dates.iso(bucket.created()));
    out.putObject("usage")
        .set(
            "rgw.main",
            usage(shards.stream().map(ShardState::totals).reduce(Totals.ZERO, Totals::plus)));
    return out.set("bucket_quota", quota(bucket.quota()));
  }

  static JsonNode version(String key, Version version) {
    ObjectNode out =
        Format.object()
            .put("name", key)
            .put("instance", version.isNull() ? "" : version.id())
            .put("exists", !version.isDeleteMarker());
    out.putObject("meta")
        .put("size", version.size())
        .put("mtime", Dates.iso(version.modified()))
        .put("etag", version.digest().etag())
        .put("owner", version.attributes().acl().owner().id());
    return out;
  }

  static JsonNode usage(Totals totals) {
    return Format.object()
        .put("size", totals.bytes())
        .put("size_kb", kibibytes(totals.bytes()))
        .put("num_objects", totals.versions());
  }

  private static JsonNode quota(Quota quota) {
    return Format.object()
        .put("enabled", quota.enabled())
        .put("max_size", quota.maxBytes())
        .put("max_size_kb", kibibytes(quota.maxBytes()))
        .put("max_objects", quota.maxObjects());
  }

  private static long kibibytes(long bytes) {
    return (bytes + KIB - 1) / KIB;
  }
}
