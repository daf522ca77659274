package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.MALFORMED_XML;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.access.Permission;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Question;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Versioning;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.Preconditions;
import io.lazuli.s3.request.Target;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.XmlNode;
import io.lazuli.s3.text.XmlWriter;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Deleting objects and versions, one or many. Deleting what is not there succeeds. */
record DeleteOperations(Store store, Guard guard) {
  private static final int MAX_OBJECTS = 1000;

  /** One thing to delete, with what it must be like. */
  private record Deletion(
      String key,
      @Nullable String versionId,
      @Nullable String etag,
      @Nullable String size,
      @Nullable String modified) {
    boolean isConditional() {
      return etag != null || size != null || modified != null;
    }

    void check(Version version) {
      Preconditions.holds(etag == null || Preconditions.matches(etag, version.digest().etag()));
      Preconditions.holds(size == null || size.strip().equals(Long.toString(version.size())));
      if (modified != null) {
        Instant time =
            Optional.ofNullable(Dates.parseIso(modified)).orElse(Dates.parseHttp(modified));
        Preconditions.holds(
            time != null && time.getEpochSecond() == version.modified().getEpochSecond());
      }
    }
  }

  void one(Call call) {
    HttpHeaders headers = call.headers();
    Deletion deletion =
        new Deletion(
            call.key(),
            call.versionId(),
            headers.get("if-match"),
            headers.get("x-amz-if-match-size"),
            headers.get("x-amz-if-match-last-modified-time"));
    String versionId = call.versionId();
    require(
        versionId == null || versionId.chars().allMatch(c -> c > ' ' && c <= '~'),
        INVALID_ARGUMENT,
        "Invalid version id specified.");
    call.header("x-amz-version-id", versionId);
    delete(call, deletion)
        .ifPresent(
            marker ->
                call.header("x-amz-delete-marker", true).header("x-amz-version-id", marker.id()));
    call.reply(204);
  }

  void many(Call call) throws IOException {
    call.bucket();
    XmlNode root = XmlNode.parse(call.document(), "Delete");
    List<Deletion> deletions =
        root.all("Object").stream()
            .map(
                node ->
                    new Deletion(
                        node.get("Key").text(),
                        node.textOf("VersionId"),
                        node.textOf("ETag"),
                        node.textOf("Size"),
                        node.textOf("LastModifiedTime")))
            .toList();
    require(
        !deletions.isEmpty() && deletions.size() <= MAX_OBJECTS,
        MALFORMED_XML,
        "A request deletes 1 to 1,000 objects.");
    boolean isQuiet = root.flag("Quiet");
    XmlWriter out = XmlWriter.document("DeleteResult");
    List<Consumer<XmlWriter>> outcomes =
        store.inParallel(deletions, deletion -> attempt(call, deletion, isQuiet));
    outcomes.forEach(outcome -> outcome.accept(out));
    call.reply(out);
  }

  /** Gives what the reply says of it. */
  private Consumer<XmlWriter> attempt(Call call, Deletion deletion, boolean isQuiet) {
    try {
      Optional<Version> marker = delete(call, deletion);
      return out -> {
        if (!isQuiet) {
          out.open("Deleted").element("Key", deletion.key).element("VersionId", deletion.versionId);
          marker.ifPresent(
              version ->
                  out.element("DeleteMarker", true).element("DeleteMarkerVersionId", version.id()));
          out.close();
        }
      };
    } catch (S3Exception e) {
      return out ->
          out.open("Error")
              .element("Key", deletion.key)
              .element("VersionId", deletion.versionId)
              .element("Code", e.error().code())
              .element("Message", e.getMessage())
              .close();
    }
  }

  /** Gives the delete marker that was added or removed, if one was. */
  private Optional<Version> delete(Call call, Deletion deletion) {
    // Versioning may have been turned on while the list of keys arrived.
    Bucket bucket = store.buckets().refresh(call.bucket());
    require(!Target.checkKey(deletion.key).isEmpty(), INVALID_ARGUMENT, "A key cannot be empty.");
    Question question = Question.of(bucket, "DeleteObject", deletion.key, deletion.versionId);
    if (deletion.versionId == null) {
      guard.bucket(call, question, Permission.WRITE);
      return store
          .objects()
          .delete(
              bucket,
              deletion.key,
              call.writer(),
              deletion.isConditional() ? deletion::check : null);
    }
    // Versions are there to survive mistakes, so no ACL lets others remove them.
    if (bucket.versioning() == Versioning.OFF) {
      guard.bucket(call, question, Permission.WRITE);
      // The only version is the object, so naming it must not get round a denial.
      Guard.demand(
          guard.allows(call, Question.of(bucket, "DeleteObject", deletion.key, null), true));
    } else {
      Guard.demand(guard.allows(call, question, Guard.isOwner(call, bucket)));
    }
    return store
        .objects()
        .deleteVersion(bucket, deletion.key, deletion.versionId, deletion::check)
        .filter(Version::isDeleteMarker);
  }
}
