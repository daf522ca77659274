package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.BUCKET_ALREADY_EXISTS;
import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.MALFORMED_XML;
import static io.lazuli.s3.error.S3Error.TOO_MANY_BUCKETS;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.s3.access.Acl;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.access.Ownership;
import io.lazuli.s3.access.Permission;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Question;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Buckets;
import io.lazuli.s3.catalog.Configuration;
import io.lazuli.s3.catalog.User;
import io.lazuli.s3.catalog.Versioning;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.XmlNode;
import io.lazuli.s3.text.XmlWriter;
import java.io.IOException;
import java.util.List;

/** Creating, listing and deleting buckets, and what every bucket has. */
record BucketOperations(Store store, Guard guard) {
  private static final int MAX_LISTED = 10_000;
  private static final String DEFAULT_REGION = "us-east-1";

  /** Anonymous users own nothing, and get an empty list, which serves as a health check. */
  void list(Call call) {
    User user = call.signed().user();
    int limit = Math.max(1, Math.min(MAX_LISTED, call.target().count("max-buckets", MAX_LISTED)));
    String prefix = call.target().getOrEmpty("prefix");
    List<Buckets.Listed> found =
        user == null
            ? List.of()
            : store
                .buckets()
                .ownedBy(user.id(), call.target().getOrEmpty("continuation-token"))
                .filter(bucket -> bucket.name().startsWith(prefix))
                .limit(limit + 1L)
                .toList();
    XmlWriter out = XmlWriter.document("ListAllMyBucketsResult");
    (user == null ? new Owner("anonymous", "") : user.owner()).write(out, "Owner").open("Buckets");
    for (Buckets.Listed bucket : found.subList(0, Math.min(limit, found.size()))) {
      out.open("Bucket")
          .element("Name", bucket.name())
          .element("CreationDate", Dates.iso(bucket.created()))
          .close();
    }
    out.close()
        .element("ContinuationToken", found.size() > limit ? found.get(limit - 1).name() : null);
    call.reply(out.element("Prefix", call.target().get("prefix")));
  }

  void create(Call call) throws IOException {
    User user = call.user();
    Bucket wanted = describedBy(call);
    Bucket actual = call.bucketIfAny().orElseGet(() -> createWithinLimit(user, wanted));
    // Asking again for what exists succeeds, as in Amazon's first region; other wishes would be
    // lost.
    require(
        actual.id().equals(wanted.id())
            || (actual.acl().equals(wanted.acl())
                && actual.configuration().ownership() == wanted.configuration().ownership()),
        BUCKET_ALREADY_EXISTS,
        "A bucket of this name exists, and has another owner or ACL.");
    call.header("Location", "/" + actual.name()).reply(200);
  }

  private Bucket describedBy(Call call) throws IOException {
    Acl acl = guard.forNewBucket(call);
    Configuration configuration = Configuration.EMPTY;
    String ownership = call.headers().get("x-amz-object-ownership");
    if (ownership != null) {
      configuration =
          configuration.with(Configuration.Kind.OWNERSHIP, Ownership.named(ownership).toDocument());
    }
    String document = call.document();
    String location = "";
    if (!document.isBlank()) {
      XmlNode root =
          XmlNode.parse(document, "CreateBucketConfiguration")
              .allowOnly("LocationConstraint", "Tags");
      location = requireNonNullElse(root.textOf("LocationConstraint"), "");
      require(
          location.matches("[\\w:.-]{0,64}"),
          INVALID_ARGUMENT,
          "The LocationConstraint is not a region's name.");
      for (XmlNode tags : root.all("Tags")) {
        configuration =
            configuration.with(
                Configuration.Kind.TAGGING,
                Tags.fromElements(tags.all("Tag"), Tags.MAX_ON_BUCKET).toXml().finish());
      }
    }
    return BucketDocuments.consistent(
        Bucket.create(
            call.target().bucket(), store.clock().instant(), location, acl, configuration));
  }

  private Bucket createWithinLimit(User user, Bucket bucket) {
    require(
        user.maxBuckets() == 0
            || store.buckets().ownedBy(user.id(), "").count() < user.maxBuckets(),
        TOO_MANY_BUCKETS,
        "You have attempted to create more buckets than allowed.");
    return store.createBucket(bucket);
  }

  void head(Call call) {
    Bucket bucket = call.bucket();
    guard.bucket(call, Question.of(bucket, "ListBucket"), Permission.READ);
    call.header(
            "x-amz-bucket-region", bucket.location().isEmpty() ? DEFAULT_REGION : bucket.location())
        .reply(200);
  }

  void delete(Call call) {
    store.deleteBucket(guard.owner(call, "DeleteBucket"));
    call.reply(204);
  }

  void location(Call call) {
    call.reply(
        XmlWriter.document("LocationConstraint")
            .text(guard.owner(call, "GetBucketLocation").location()));
  }

  void payer(Call call) {
    guard.owner(call, "GetBucketRequestPayment");
    call.reply(XmlWriter.document("RequestPaymentConfiguration").element("Payer", "BucketOwner"));
  }

  void getAcl(Call call) {
    guard.bucket(call, Question.of(call.bucket(), "GetBucketAcl"), Permission.READ_ACP);
    call.reply(call.bucket().acl().toXml());
  }

  void putAcl(Call call) throws IOException {
    guard.bucket(call, Question.of(call.bucket(), "PutBucketAcl"), Permission.WRITE_ACP);
    Acl acl = guard.replacement(call, call.document(), call.bucket().owner());
    store.buckets().update(call.bucket(), bucket -> BucketDocuments.consistent(bucket.with(acl)));
    call.reply(200);
  }

  void getVersioning(Call call) {
    String status =
        switch (guard.owner(call, "GetBucketVersioning").versioning()) {
          case OFF -> null;
          case ENABLED -> "Enabled";
          case SUSPENDED -> "Suspended";
        };
    call.reply(XmlWriter.document("VersioningConfiguration").element("Status", status));
  }

  void putVersioning(Call call) throws IOException {
    Bucket bucket = guard.owner(call, "PutBucketVersioning");
    XmlNode root = XmlNode.parse(call.document(), "VersioningConfiguration");
    if ("Enabled".equals(root.textOf("MfaDelete"))) {
      throw S3Exception.notImplemented("MFA delete");
    }
    Versioning versioning =
        switch (root.get("Status").text()) {
          case "Enabled" -> Versioning.ENABLED;
          case "Suspended" -> Versioning.SUSPENDED;
          default -> throw new S3Exception(MALFORMED_XML, "Status must be Enabled or Suspended.");
        };
    store.buckets().update(bucket, current -> current.with(versioning));
    call.reply(200);
  }

  void policyStatus(Call call) {
    Bucket bucket = guard.owner(call, "GetBucketPolicyStatus");
    call.reply(
        XmlWriter.document("PolicyStatus")
            .element(
                "IsPublic", bucket.acl().isPublic() || bucket.configuration().policy().isPublic()));
  }
}
