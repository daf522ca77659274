package io.lazuli.s3.catalog;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.model.Codec;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Somebody who can sign requests.
 *
 * @param keys the secret of each access key
 * @param maxBuckets zero for any number, negative for none
 * @param quota for all of the user's buckets together
 * @param bucketQuota for each of them that has no quota of its own
 */
public record User(
    Owner owner,
    String email,
    SortedMap<String, String> keys,
    boolean suspended,
    int maxBuckets,
    Quota quota,
    Quota bucketQuota) {
  private static final int DEFAULT_MAX_BUCKETS = 1000;

  /** A user without keys, and with the default limits. */
  public static User named(Owner owner) {
    return new User(owner, "", new TreeMap<>(), false, DEFAULT_MAX_BUCKETS, Quota.NONE, Quota.NONE);
  }

  public String id() {
    return owner.id();
  }

  public User withProfile(String displayName, String address, int buckets) {
    return new User(
        new Owner(id(), displayName), address, keys, suspended, buckets, quota, bucketQuota);
  }

  /** With this key or, given no secret, without it. */
  public User withKey(String accessKey, @Nullable String secret) {
    SortedMap<String, String> changed = new TreeMap<>(keys);
    changed.compute(accessKey, (key, old) -> secret);
    return new User(owner, email, changed, suspended, maxBuckets, quota, bucketQuota);
  }

  public User withSuspended(boolean value) {
    return new User(owner, email, keys, value, maxBuckets, quota, bucketQuota);
  }

  public User withQuotas(Quota ofUser, Quota ofEachBucket) {
    return new User(owner, email, keys, suspended, maxBuckets, ofUser, ofEachBucket);
  }

  @Override
  public String toString() {
    return id();
  }

  ByteString encode() {
    return Codec.encode(
        out -> {
          owner.encode(out);
          Codec.encodeTexts(out.string(email), keys);
          quota.encode(out.bool(suspended).u32(maxBuckets));
          bucketQuota.encode(out);
        });
  }

  static User decode(ByteString stored) {
    return Codec.decode(
        stored,
        "user",
        in ->
            new User(
                Owner.decode(in),
                in.string(),
                Codec.decodeTexts(in),
                in.bool(),
                in.u32(),
                Quota.decode(in),
                Quota.decode(in)));
  }
}
