package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_BUCKET_ACL_WITH_OBJECT_OWNERSHIP;
import static io.lazuli.s3.error.S3Error.MAX_MESSAGE_LENGTH_EXCEEDED;
import static io.lazuli.s3.error.S3Error.NO_OWNERSHIP_CONTROLS;
import static io.lazuli.s3.error.S3Error.NO_SUCH_BUCKET_POLICY;
import static io.lazuli.s3.error.S3Error.NO_SUCH_CORS_CONFIGURATION;
import static io.lazuli.s3.error.S3Error.NO_SUCH_LIFECYCLE_CONFIGURATION;
import static io.lazuli.s3.error.S3Error.NO_SUCH_PUBLIC_ACCESS_BLOCK;
import static io.lazuli.s3.error.S3Error.NO_SUCH_TAG_SET;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.access.Cors;
import io.lazuli.s3.access.Ownership;
import io.lazuli.s3.access.PublicAccessBlock;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Configuration;
import io.lazuli.s3.catalog.Configuration.Kind;
import io.lazuli.s3.error.S3Error;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.model.Lifecycle;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.text.XmlNode;
import java.io.IOException;
import java.util.List;
import java.util.function.UnaryOperator;

/** The documents that can be put on a bucket, read back and deleted. */
record BucketDocuments(Store store, Guard guard) {
  /**
   * One kind of them.
   *
   * @param noun as in the actions' names, after Get and Put
   * @param putStatus what Amazon answers a PUT with
   * @param normalizer checks a document, and gives the text to store
   */
  record Type(
      String subresource,
      Kind kind,
      String noun,
      S3Error whenAbsent,
      int putStatus,
      int maxLength,
      UnaryOperator<String> normalizer) {}

  private static final int SMALL = 64 << 10;

  static final List<Type> TYPES =
      List.of(
          new Type(
              "policy",
              Kind.POLICY,
              "BucketPolicy",
              NO_SUCH_BUCKET_POLICY,
              204,
              20 << 10,
              UnaryOperator.identity()),
          new Type(
              "cors",
              Kind.CORS,
              "BucketCORS",
              NO_SUCH_CORS_CONFIGURATION,
              200,
              SMALL,
              text -> XmlNode.parse(text, Cors.ROOT).toDocument()),
          new Type(
              "lifecycle",
              Kind.LIFECYCLE,
              "LifecycleConfiguration",
              NO_SUCH_LIFECYCLE_CONFIGURATION,
              200,
              512 << 10,
              Lifecycle::normalize),
          new Type(
              "tagging",
              Kind.TAGGING,
              "BucketTagging",
              NO_SUCH_TAG_SET,
              204,
              SMALL,
              text -> Tags.parse(text, Tags.MAX_ON_BUCKET).toXml().finish()),
          new Type(
              "publicAccessBlock",
              Kind.PUBLIC_ACCESS_BLOCK,
              "BucketPublicAccessBlock",
              NO_SUCH_PUBLIC_ACCESS_BLOCK,
              200,
              SMALL,
              text -> PublicAccessBlock.parse(text).toDocument()),
          new Type(
              "ownershipControls",
              Kind.OWNERSHIP,
              "BucketOwnershipControls",
              NO_OWNERSHIP_CONTROLS,
              200,
              SMALL,
              text -> Ownership.parse(text).toDocument()));

  void get(Call call, Type type) {
    String document = guard.owner(call, "Get" + type.noun).configuration().document(type.kind);
    call.reply(
        200,
        type.kind == Kind.POLICY ? "application/json" : "application/xml",
        present(document, type.whenAbsent, "The bucket has no " + type.subresource + "."));
  }

  void put(Call call, Type type) throws IOException {
    Bucket bucket = guard.owner(call, "Put" + type.noun);
    if (call.headers().contains("x-amz-confirm-remove-self-bucket-access", "true", true)) {
      throw S3Exception.notImplemented("Locking a bucket's owner out of its policy");
    }
    String sent = call.document();
    require(
        sent.length() <= type.maxLength,
        MAX_MESSAGE_LENGTH_EXCEEDED,
        "This document has " + (type.maxLength >> 10) + " KiB at most.");
    String document = type.normalizer.apply(sent);
    store
        .buckets()
        .update(
            bucket,
            current -> {
              Configuration changed = current.configuration().with(type.kind, document);
              Guard.demand(
                  type.kind != Kind.POLICY
                      || !(changed.publicAccessBlock().blockPublicPolicy()
                          && changed.policy().isPublic()));
              return consistent(current.with(changed));
            });
    call.reply(type.putStatus);
  }

  void delete(Call call, Type type) {
    Bucket bucket = guard.owner(call, (type.kind == Kind.POLICY ? "Delete" : "Put") + type.noun);
    store
        .buckets()
        .update(bucket, current -> current.with(current.configuration().with(type.kind, null)));
    call.reply(204);
  }

  /** The bucket, unless it has both grants and the rule that there are none. */
  static Bucket consistent(Bucket bucket) {
    require(
        !bucket.configuration().disablesAcls() || bucket.acl().isPrivate(),
        INVALID_BUCKET_ACL_WITH_OBJECT_OWNERSHIP,
        "A bucket cannot have an ACL together with BucketOwnerEnforced.");
    return bucket;
  }
}
