package io.lazuli.s3.catalog;

import static io.lazuli.s3.error.S3Error.INVALID_BUCKET_NAME;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.s3.access.Acl;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.model.Codec;
import java.time.Instant;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * A bucket's record.
 *
 * @param id names its index; a later bucket of the same name has another
 * @param revision starts at one and grows with every change
 * @param location the constraint that it was created with, or empty
 */
public record Bucket(
    String name,
    String id,
    long revision,
    Instant created,
    String location,
    Acl acl,
    Versioning versioning,
    Quota quota,
    Configuration configuration) {
  private static final Pattern NAME = Pattern.compile("[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]");
  private static final Pattern FORBIDDEN =
      Pattern.compile("\\.[.-]|-\\.|^\\d+\\.\\d+\\.\\d+\\.\\d+$");

  public static Bucket create(
      String name, Instant now, String location, Acl acl, Configuration configuration) {
    require(
        NAME.matcher(name).matches() && !FORBIDDEN.matcher(name).find(),
        INVALID_BUCKET_NAME,
        "A bucket's name is a host name of 3 to 63 lower-case letters, digits, dots and hyphens.");
    return new Bucket(
        name,
        UUID.randomUUID().toString().replace("-", ""),
        1,
        now,
        location,
        acl,
        Versioning.OFF,
        Quota.NONE,
        configuration);
  }

  public Owner owner() {
    return acl.owner();
  }

  public Bucket with(Acl other) {
    return new Bucket(
        name, id, revision, created, location, other, versioning, quota, configuration);
  }

  public Bucket with(Versioning other) {
    return new Bucket(name, id, revision, created, location, acl, other, quota, configuration);
  }

  public Bucket with(Quota other) {
    return new Bucket(name, id, revision, created, location, acl, versioning, other, configuration);
  }

  public Bucket with(Configuration other) {
    return new Bucket(name, id, revision, created, location, acl, versioning, quota, other);
  }

  Bucket revised() {
    return new Bucket(
        name, id, revision + 1, created, location, acl, versioning, quota, configuration);
  }

  ByteString encode() {
    return Codec.encode(
        out -> {
          acl.encode(
              out.string(name)
                  .string(id)
                  .u64(revision)
                  .u64(created.toEpochMilli())
                  .string(location));
          quota.encode(out.string(versioning.name()));
          configuration.encode(out);
        });
  }

  static Bucket decode(ByteString stored) {
    return Codec.decode(
        stored,
        "bucket",
        in ->
            new Bucket(
                in.string(),
                in.string(),
                in.u64(),
                Instant.ofEpochMilli(in.u64()),
                in.string(),
                Acl.decode(in),
                Versioning.valueOf(in.string()),
                Quota.decode(in),
                new Configuration(Codec.decodeTexts(in))));
  }
}
