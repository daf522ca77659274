package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.auth.Payload;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Question;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Versioning;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.data.ContentReader;
import io.lazuli.s3.model.Digest;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.ByteRange;
import io.lazuli.s3.request.Preconditions;
import io.lazuli.s3.request.Target;
import io.lazuli.s3.store.ObjectTable;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.XmlWriter;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The object that a request copies from, once the request is known to be allowed to read it. */
record CopySource(Bucket bucket, String key, @Nullable String versionId, ObjectTable.Found found) {
  static final String HEADER = "x-amz-copy-source";

  /** Something that stores bytes. */
  interface Sink<T> {
    T store(Payload bytes) throws IOException;
  }

  static CopySource of(Call call, Store store, Guard guard) {
    String header = call.headers().get(HEADER);
    Target source = Target.parse(header.startsWith("/") ? header : "/" + header, null, List.of());
    require(!source.key().isEmpty(), INVALID_ARGUMENT, "A copy's source must be BUCKET/KEY.");
    Bucket bucket = store.buckets().get(source.bucket());
    Guard.expectOwner(call.headers().get("x-amz-source-expected-bucket-owner"), bucket);
    String versionId = source.get("versionId");
    ObjectTable.Found found =
        ReadOperations.find(
            call, store, guard, Question.of(bucket, "GetObject", source.key(), versionId), true);
    Version version = found.version();
    Preconditions.holds(
        Preconditions.ofCopySource(call.headers())
            .wantsContent(version.digest().etag(), version.modified()));
    call.header(
        "x-amz-copy-source-version-id",
        bucket.versioning() == Versioning.OFF ? null : version.id());
    return new CopySource(bucket, source.key(), versionId, found);
  }

  Version version() {
    return found.version();
  }

  /** Its tags, if the request may read them. */
  Tags tags(Call call, Guard guard) {
    Tags tags = version().attributes().tags();
    Question question = Question.of(bucket, "GetObjectTagging", key, versionId);
    Guard.demand(tags.values().isEmpty() || guard.allowsObject(call, question, version(), null));
    return tags;
  }

  ByteRange all() {
    return new ByteRange(0, version().size());
  }

  <T> T copy(Store store, ByteRange range, Sink<T> sink) throws IOException {
    require(
        range.length() <= Part.MAX_BYTES,
        INVALID_REQUEST,
        "One copy has 5 GiB at most; copy a larger object in parts.");
    try (ContentReader reader = store.objects().read(bucket, key, found.content(), range);
        InputStream bytes = reader.asStream()) {
      return sink.store(Payload.ofCopy(bytes, range.length()));
    }
  }

  /** The reply to a copy. */
  static XmlWriter result(String root, Digest digest, Instant modified) {
    XmlWriter out =
        XmlWriter.document(root)
            .element("ETag", digest.quotedEtag())
            .element("LastModified", Dates.iso(modified));
    return Checksum.write(out, digest.checksum());
  }
}
