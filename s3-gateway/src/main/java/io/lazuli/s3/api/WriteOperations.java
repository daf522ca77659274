package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.checksum.Algorithm;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Tags;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.Preconditions;
import io.lazuli.s3.store.Store;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;

/** Putting and copying whole objects. */
record WriteOperations(Store store, Guard guard) {
  void put(Call call) throws IOException {
    require(call.versionId() == null, INVALID_ARGUMENT, "A PUT does not accept a version id.");
    if (call.headers().contains(CopySource.HEADER)) {
      copy(call);
      return;
    }
    Attributes attributes = attributesOf(call, guard);
    Version version =
        store
            .objects()
            .put(
                call.bucket(),
                call.key(),
                call.payload(),
                attributes,
                Preconditions.of(call.headers()));
    call.header("ETag", version.digest().quotedEtag())
        .checksumHeaders(version.digest().checksum())
        .newVersionHeaders(version)
        .reply(200);
  }

  /** Allows the request to write, and gives what its headers say of the object. */
  static Attributes attributesOf(Call call, Guard guard) {
    Tags tags = Tags.fromHeader(call.headers().get("x-amz-tagging"));
    return new Attributes(guard.write(call, tags), Attributes.keptHeaders(call.headers()), tags);
  }

  private void copy(Call call) throws IOException {
    HttpHeaders headers = call.headers();
    boolean replacesMetadata = replaces(headers, "x-amz-metadata-directive");
    CopySource source = CopySource.of(call, store, guard);
    Attributes old = source.version().attributes();
    Tags tags =
        replaces(headers, "x-amz-tagging-directive")
            ? Tags.fromHeader(headers.get("x-amz-tagging"))
            : source.tags(call, guard);
    Attributes attributes =
        new Attributes(
            guard.write(call, tags),
            replacesMetadata ? Attributes.keptHeaders(headers) : old.headers(),
            tags);
    String named = headers.get("x-amz-checksum-algorithm");
    boolean isOntoItself =
        source.bucket().id().equals(call.bucket().id())
            && source.key().equals(call.key())
            && source.versionId() == null;
    require(
        !isOntoItself
            || replacesMetadata
            || named != null
            || headers.contains("x-amz-storage-class"),
        INVALID_REQUEST,
        "This copy request is illegal because it is trying to copy an object to itself without changing the object's metadata.");
    Checksum checksum = source.version().digest().checksum();
    Algorithm algorithm =
        named != null ? Algorithm.parse(named) : checksum == null ? null : checksum.algorithm();
    Version copied =
        source.copy(
            store,
            source.all(),
            bytes ->
                store
                    .objects()
                    .put(
                        call.bucket(),
                        call.key(),
                        bytes.computing(algorithm),
                        attributes,
                        Preconditions.of(headers),
                        isOntoItself ? source.version() : null));
    call.newVersionHeaders(copied)
        .reply(CopySource.result("CopyObjectResult", copied.digest(), copied.modified()));
  }

  private static boolean replaces(HttpHeaders headers, String directive) {
    String value = headers.get(directive, "COPY");
    require(
        value.equals("COPY") || value.equals("REPLACE"),
        INVALID_ARGUMENT,
        directive + " must be COPY or REPLACE.");
    return value.equals("REPLACE");
  }
}
