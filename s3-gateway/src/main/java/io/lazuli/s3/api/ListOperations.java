package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.s3.access.Permission;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Question;
import io.lazuli.s3.call.Unsupported;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.model.Upload;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.Target;
import io.lazuli.s3.store.Listings;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.Percent;
import io.lazuli.s3.text.XmlWriter;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Base64;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The listings of a bucket: objects in both forms, versions and uploads. */
record ListOperations(Store store, Guard guard) {
  private static final int MAX_ITEMS = 1000;

  /** The parts that all listings have. */
  private static final class Result {
    private final XmlWriter out;
    private final boolean isEncoded;

    Result(Call call, String root) {
      String encoding = call.target().get("encoding-type");
      require(
          encoding == null || encoding.equals("url"),
          INVALID_ARGUMENT,
          "The only encoding-type is url.");
      isEncoded = encoding != null;
      out = XmlWriter.document(root).element("EncodingType", encoding);
    }

    /** An element whose text is a key or part of one. */
    Result key(String element, @Nullable String key) {
      out.element(element, isEncoded && key != null ? Percent.encodePath(key) : key);
      return this;
    }

    <T> XmlWriter finish(
        Listings.Query query, Listings.Page<T> page, BiConsumer<Listings.Item<T>, T> line) {
      key("Delimiter", query.delimiter().isEmpty() ? null : query.delimiter());
      out.element("IsTruncated", page.isTruncated());
      for (Listings.Item<T> item : page.items()) {
        T value = item.value();
        if (value != null) {
          line.accept(item, value);
        }
      }
      for (Listings.Item<T> item : page.items()) {
        if (item.value() == null) {
          out.open("CommonPrefixes");
          key("Prefix", item.key()).out.close();
        }
      }
      return out;
    }
  }

  void objects(Call call) {
    Target target = call.target();
    boolean isV2 = "2".equals(target.get("list-type"));
    String token = isV2 ? target.getOrEmpty("continuation-token") : "";
    String after =
        token.isEmpty() ? target.getOrEmpty(isV2 ? "start-after" : "marker") : keyOf(token);
    Listings.Query query = query(call, "ListBucket", after, "", "max-keys");
    Listings.Page<Version> page = store.listings().objects(call.bucket(), query);
    Result result = new Result(call, "ListBucketResult");
    result.out.element("Name", target.bucket()).element("MaxKeys", query.limit());
    if (isV2) {
      result.key("Prefix", query.prefix()).key("StartAfter", target.get("start-after"));
      result
          .out
          .element("KeyCount", page.items().size())
          .element("ContinuationToken", target.get("continuation-token"));
      result.out.element(
          "NextContinuationToken", page.isTruncated() ? tokenOf(page.last().key()) : null);
    } else {
      // Amazon leaves the prefix of this form unencoded, and its SDKs do not decode it.
      result.out.element("Prefix", query.prefix());
      result.key("Marker", after).key("NextMarker", page.isTruncated() ? page.last().key() : null);
    }
    boolean withOwner = !isV2 || "true".equalsIgnoreCase(target.get("fetch-owner"));
    call.reply(
        result.finish(
            query,
            page,
            (item, version) -> {
              result.out.open("Contents");
              describe(result.key("Key", item.key()).out, call.bucket(), version, withOwner);
            }));
  }

  void versions(Call call) {
    Target target = call.target();
    Listings.Query query =
        query(
            call,
            "ListBucketVersions",
            target.getOrEmpty("key-marker"),
            target.getOrEmpty("version-id-marker"),
            "max-keys");
    require(
        query.afterId().isEmpty() || !query.afterKey().isEmpty(),
        INVALID_ARGUMENT,
        "A version-id-marker needs a key-marker.");
    Listings.Page<Version> page = store.listings().versions(call.bucket(), query);
    Result result =
        new Result(call, "ListVersionsResult")
            .key("Prefix", query.prefix())
            .key("KeyMarker", query.afterKey());
    result
        .out
        .element("Name", target.bucket())
        .element("MaxKeys", query.limit())
        .element("VersionIdMarker", query.afterId());
    if (page.isTruncated()) {
      Version last = page.last().value();
      result
          .key("NextKeyMarker", page.last().key())
          .out
          .element("NextVersionIdMarker", last == null ? null : last.id());
    }
    call.reply(
        result.finish(
            query,
            page,
            (item, version) -> {
              result.out.open(version.isDeleteMarker() ? "DeleteMarker" : "Version");
              result
                  .key("Key", item.key())
                  .out
                  .element("VersionId", version.id())
                  .element("IsLatest", item.isCurrent());
              describe(result.out, call.bucket(), version, true);
            }));
  }

  void uploads(Call call) {
    Target target = call.target();
    Listings.Query query =
        query(
            call,
            "ListBucketMultipartUploads",
            target.getOrEmpty("key-marker"),
            target.getOrEmpty("upload-id-marker"),
            "max-uploads");
    Listings.Page<Upload> page = store.listings().uploads(call.bucket(), query);
    Result result =
        new Result(call, "ListMultipartUploadsResult")
            .key("Prefix", query.prefix())
            .key("KeyMarker", query.afterKey());
    result
        .out
        .element("Bucket", target.bucket())
        .element("MaxUploads", query.limit())
        .element("UploadIdMarker", query.afterId());
    if (page.isTruncated()) {
      Upload last = page.last().value();
      result
          .key("NextKeyMarker", page.last().key())
          .out
          .element("NextUploadIdMarker", last == null ? null : last.id());
    }
    call.reply(
        result.finish(
            query,
            page,
            (item, upload) -> {
              result.out.open("Upload");
              result.key("Key", item.key()).out.element("Initiated", Dates.iso(upload.initiated()));
              MultipartOperations.describe(result.out, upload).close();
            }));
  }

  private Listings.Query query(
      Call call, String action, String afterKey, String afterId, String limitParameter) {
    Target target = call.target();
    guard.bucket(
        call, Question.of(call.bucket(), action).listing(target.get("prefix")), Permission.READ);
    int limit = Math.min(MAX_ITEMS, target.count(limitParameter, MAX_ITEMS));
    return new Listings.Query(
        target.getOrEmpty("prefix"), target.getOrEmpty("delimiter"), afterKey, afterId, limit);
  }

  /** Writes the rest of an open element, and closes it. */
  private static void describe(XmlWriter out, Bucket bucket, Version version, boolean withOwner) {
    out.element("LastModified", Dates.iso(version.modified()));
    if (!version.isDeleteMarker()) {
      out.element("ETag", version.digest().quotedEtag())
          .element("Size", version.size())
          .element("StorageClass", Unsupported.STORAGE_CLASS);
    }
    Checksum checksum = version.digest().checksum();
    if (checksum != null) {
      out.element("ChecksumAlgorithm", checksum.algorithm())
          .element("ChecksumType", checksum.type());
    }
    if (withOwner) {
      Guard.aclOf(bucket, version).owner().write(out, "Owner");
    }
    out.close();
  }

  private static String tokenOf(String key) {
    return Base64.getUrlEncoder().withoutPadding().encodeToString(key.getBytes(UTF_8));
  }

  private static String keyOf(String token) {
    try {
      return UTF_8
          .newDecoder()
          .decode(ByteBuffer.wrap(Base64.getUrlDecoder().decode(token)))
          .toString();
    } catch (IllegalArgumentException | CharacterCodingException e) {
      throw new S3Exception(INVALID_ARGUMENT, "The continuation token provided is incorrect.");
    }
  }
}
