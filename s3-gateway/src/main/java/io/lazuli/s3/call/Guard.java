package io.lazuli.s3.call;

import static io.lazuli.s3.error.S3Error.ACCESS_CONTROL_LIST_NOT_SUPPORTED;
import static io.lazuli.s3.error.S3Error.ACCESS_DENIED;
import static io.lazuli.s3.error.S3Error.METHOD_NOT_ALLOWED;
import static io.lazuli.s3.error.S3Error.NO_SUCH_KEY;
import static io.lazuli.s3.error.S3Error.NO_SUCH_VERSION;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.s3.access.Acl;
import io.lazuli.s3.access.AclParser;
import io.lazuli.s3.access.Facts;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.access.Ownership;
import io.lazuli.s3.access.Permission;
import io.lazuli.s3.access.Policy;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Configuration;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.model.Version;
import java.time.Clock;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides requests. A policy's denial comes first, then its allowance, then owners and ACLs. */
public final class Guard {
  /** What a bucket's owner can always do, so that no policy locks it out. */
  private static final Set<String> ON_THE_POLICY =
      Set.of("GetBucketPolicy", "PutBucketPolicy", "DeleteBucketPolicy");

  private final Clock clock;
  private final AclParser acls;

  public Guard(Clock clock, AclParser.Directory users) {
    this.clock = clock;
    acls = new AclParser(users);
  }

  /** Allows the request's bucket to its owner, and to whom its policy does. */
  public Bucket owner(Call call, String action) {
    Bucket bucket = call.bucket();
    boolean isOwner = isOwner(call, bucket);
    demand(
        (isOwner && ON_THE_POLICY.contains(action))
            || allows(call, Question.of(bucket, action), isOwner));
    return bucket;
  }

  /** Allows what the bucket's ACL grants this permission for. */
  public void bucket(Call call, Question question, Permission permission) {
    demand(allowsByBucket(call, question, permission));
  }

  public boolean allowsByBucket(Call call, Question question, Permission permission) {
    return allows(
        call, question, grants(call, question.bucket(), question.bucket().acl(), permission));
  }

  /** Whether the policy allows it or, being silent, leaves it to this verdict. */
  public boolean allows(Call call, Question question, boolean otherwise) {
    Configuration configuration = question.bucket().configuration();
    Policy policy = configuration.policy();
    Facts facts = new RequestFacts(call, question, clock.instant());
    return switch (policy.judge(
        call.userId(), "s3:" + question.action(), question.resource(), facts)) {
      case DENY -> false;
      case SILENT -> otherwise;
      case ALLOW ->
          otherwise
              || isOwner(call, question.bucket())
              || !(configuration.publicAccessBlock().restrictPublicBuckets() && policy.isPublic());
    };
  }

  /**
   * Gives an object that was looked up, if the request may have it. Only who may list the bucket
   * learns that there is none.
   *
   * @param permission what the object's ACL must grant; null for what only the two owners may do
   */
  public Version object(
      Call call, Question question, @Nullable Version found, @Nullable Permission permission) {
    Bucket bucket = question.bucket();
    if (found == null || found.isDeleteMarker()) {
      bucket(call, Question.of(bucket, "ListBucket").listing(question.key()), Permission.READ);
      throw missing(call, question, found);
    }
    demand(allowsObject(call, question, found, permission));
    return found;
  }

  public boolean allowsObject(
      Call call, Question question, Version version, @Nullable Permission permission) {
    Acl acl = aclOf(question.bucket(), version);
    boolean isGranted =
        permission == null
            ? isOwner(call, question.bucket()) || acl.owner().id().equals(call.userId())
            : grants(call, question.bucket(), acl, permission);
    return allows(call, question.about(version), isGranted);
  }

  private static S3Exception missing(Call call, Question question, @Nullable Version marker) {
    call.header("x-amz-delete-marker", marker != null)
        .header("x-amz-version-id", marker == null ? null : marker.id());
    if (question.versionId() == null) {
      return new S3Exception(NO_SUCH_KEY, "The specified key does not exist.");
    }
    return marker == null
        ? new S3Exception(NO_SUCH_VERSION, "The specified version does not exist.")
        : new S3Exception(METHOD_NOT_ALLOWED, "The specified version is a delete marker.");
  }

  /** The ACL that is in effect for a version. */
  public static Acl aclOf(Bucket bucket, Version version) {
    return bucket.configuration().disablesAcls()
        ? Acl.privateTo(bucket.owner())
        : version.attributes().acl();
  }

  /**
   * Allows the request to write its key with these tags, and gives the ACL that the object gets.
   */
  public Acl write(Call call, Tags tags) {
    Bucket bucket = call.bucket();
    bucket(
        call,
        Question.of(bucket, "PutObject", call.key(), null).requesting(tags),
        Permission.WRITE);
    demand(
        tags.values().isEmpty()
            || allows(
                call,
                Question.of(bucket, "PutObjectTagging", call.key(), null).requesting(tags),
                true));
    boolean isGiven =
        AclParser.FOR_BUCKET_OWNER.equals(call.headers().get(AclParser.CANNED_HEADER));
    Ownership ownership = bucket.configuration().ownership();
    if (isGiven && ownership != Ownership.OBJECT_WRITER) {
      return Acl.privateTo(bucket.owner());
    }
    Acl stated = acls.fromHeaders(call.headers(), call.writer(), bucket.owner());
    if (stated == null) {
      return Acl.privateTo(bucket.configuration().disablesAcls() ? bucket.owner() : call.writer());
    }
    // A denial of these actions must hold however the ACL is set.
    demand(
        stated.isPrivate()
            || allows(call, Question.of(bucket, "PutObjectAcl", call.key(), null), true));
    return permitted(bucket, stated);
  }

  /** The ACL that a request to replace one states, in its headers or else in this document. */
  public Acl replacement(Call call, String document, Owner owner) {
    Acl stated = acls.fromHeaders(call.headers(), owner, call.bucket().owner());
    return permitted(call.bucket(), stated != null ? stated : acls.fromXml(document, owner));
  }

  /** The ACL of a bucket that this request creates. */
  public Acl forNewBucket(Call call) {
    Owner owner = call.user().owner();
    return requireNonNullElse(acls.fromHeaders(call.headers(), owner, owner), Acl.privateTo(owner));
  }

  private static Acl permitted(Bucket bucket, Acl acl) {
    require(
        !bucket.configuration().disablesAcls(),
        ACCESS_CONTROL_LIST_NOT_SUPPORTED,
        "The bucket does not allow ACLs.");
    demand(!(acl.isPublic() && bucket.configuration().publicAccessBlock().blockPublicAcls()));
    return acl;
  }

  private static boolean grants(Call call, Bucket bucket, Acl acl, Permission permission) {
    return acl.allows(
        call.userId(), permission, bucket.configuration().publicAccessBlock().ignorePublicAcls());
  }

  public static boolean isOwner(Call call, Bucket bucket) {
    return bucket.owner().id().equals(call.userId());
  }

  /** Checks a header that says whose a bucket must be. */
  public static void expectOwner(@Nullable String expected, Bucket bucket) {
    demand(expected == null || expected.equals(bucket.owner().id()));
  }

  public static void demand(boolean isAllowed) {
    require(isAllowed, ACCESS_DENIED, "Access Denied");
  }
}
