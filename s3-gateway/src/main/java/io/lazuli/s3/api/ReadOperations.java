package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_PART;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNull;

import io.lazuli.s3.access.Permission;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Question;
import io.lazuli.s3.call.Unsupported;
import io.lazuli.s3.checksum.Algorithm;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.data.ContentReader;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Digest;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.ByteRange;
import io.lazuli.s3.request.Preconditions;
import io.lazuli.s3.request.Target;
import io.lazuli.s3.store.ObjectTable;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.HeaderText;
import io.lazuli.s3.text.XmlWriter;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Getting an object, its head and its attributes. */
record ReadOperations(Store store, Guard guard) {
  private static final String DEFAULT_TYPE = "binary/octet-stream";
  private static final int MAX_LISTED_PARTS = 1000;
  private static final Set<String> ATTRIBUTES =
      Set.of("ETag", "Checksum", "ObjectParts", "StorageClass", "ObjectSize");

  /** Some of an object's bytes, with their checksum if one is known. */
  private record Selection(ByteRange range, boolean isPartial, @Nullable Checksum checksum) {}

  void get(Call call) throws IOException {
    boolean isHead = call.exchange().method().equals("HEAD");
    ObjectTable.Found found =
        find(
            call,
            store,
            guard,
            Question.of(call.bucket(), "GetObject", call.key(), call.versionId()),
            !isHead || call.target().has("partNumber"));
    Version version = found.version();
    boolean wantsContent =
        Preconditions.of(call.headers()).wantsContent(version.digest().etag(), version.modified());
    call.header("ETag", version.digest().quotedEtag())
        .header("Last-Modified", Dates.http(version.modified()))
        .versionHeader(version);
    if (!wantsContent) {
      Map<String, String> stored = version.attributes().headers();
      call.header("Cache-Control", stored.get("cache-control"))
          .header("Expires", stored.get("expires"))
          .reply(304);
      return;
    }
    Selection selection = select(call, found);
    describe(call, found, selection);
    int status = selection.isPartial ? 206 : 200;
    ByteRange range = selection.range;
    if (isHead) {
      call.exchange().respondWithLength(status, range.length());
    } else if (found.content().isInline()) {
      int from = (int) range.offset();
      call.exchange()
          .respond(
              status,
              Arrays.copyOfRange(
                  found.content().inline().array(), from, from + (int) range.length()));
    } else {
      try (ContentReader reader =
          store.objects().read(call.bucket(), call.key(), found.content(), range)) {
        call.exchange().stream(status, range.length(), reader);
      }
    }
  }

  /** An object that the request may read. */
  static ObjectTable.Found find(
      Call call, Store store, Guard guard, Question question, boolean withContent) {
    ObjectTable.Found found =
        store.objects().find(question.bucket(), question.key(), question.versionId(), withContent);
    guard.object(call, question, found == null ? null : found.version(), Permission.READ);
    return requireNonNull(found);
  }

  private static Selection select(Call call, ObjectTable.Found found) {
    Digest digest = found.version().digest();
    Selection all = new Selection(new ByteRange(0, digest.size()), false, digest.checksum());
    String header = call.headers().get("range");
    if (call.target().has("partNumber")) {
      require(
          header == null, INVALID_REQUEST, "A request cannot have both a Range and a partNumber.");
      int number = MultipartOperations.partNumber(call);
      List<Part> parts = found.version().isMultipart() ? found.content().parts() : List.of();
      require(number <= Math.max(1, parts.size()), INVALID_PART, "The object has no such part.");
      if (parts.isEmpty()) {
        return new Selection(all.range, digest.size() > 0, digest.checksum());
      }
      call.header("x-amz-mp-parts-count", parts.size());
      long offset = parts.stream().limit(number - 1L).mapToLong(part -> part.digest().size()).sum();
      Digest part = parts.get(number - 1).digest();
      return new Selection(new ByteRange(offset, part.size()), part.size() > 0, part.checksum());
    }
    String validator = call.headers().get("if-range");
    boolean isCurrent =
        validator == null
            || validator.equals(digest.quotedEtag())
            || validator.equals(Dates.http(found.version().modified()));
    ByteRange range = isCurrent ? ByteRange.parse(header, digest.size()) : null;
    return range == null
        ? all
        : new Selection(range, true, range.equals(all.range) ? digest.checksum() : null);
  }

  private void describe(Call call, ObjectTable.Found found, Selection selection) {
    Version version = found.version();
    call.header("Accept-Ranges", "bytes").header("Content-Type", DEFAULT_TYPE);
    version.attributes().headers().forEach(call::header);
    for (Map.Entry<String, String> parameter : call.target().query()) {
      String name = parameter.getKey().replaceFirst("^response-", "");
      if (!name.equals(parameter.getKey()) && Attributes.CONTENT_HEADERS.contains(name)) {
        require(
            call.userId() != null,
            INVALID_REQUEST,
            "Anonymous requests cannot override response headers.");
        call.header(name, HeaderText.of(parameter.getValue()));
      }
    }
    call.header(
        "Content-Range", selection.isPartial ? selection.range.within(version.size()) : null);
    Checksum ofObject = version.digest().checksum();
    if (ofObject != null
        && selection.checksum != null
        && call.headers().contains("x-amz-checksum-mode", "ENABLED", true)) {
      call.checksumHeaders(selection.checksum).header("x-amz-checksum-type", ofObject.type());
    }
    int tags = version.attributes().tags().values().size();
    if (tags > 0
        && guard.allowsObject(
            call,
            Question.of(call.bucket(), "GetObjectTagging", call.key(), call.versionId()),
            version,
            null)) {
      call.header("x-amz-tagging-count", tags);
    }
    if (found.isCurrent()) {
      call.expiryHeader(version);
    }
  }

  /** Takes back what would make a client or a cache mistake an error for the object. */
  static void withdrawObjectHeaders(HttpHeaders response) {
    Attributes.CONTENT_HEADERS.forEach(response::remove);
    response.remove("ETag").remove("Last-Modified").remove("Content-Range");
    Stream.of(Algorithm.values()).forEach(algorithm -> response.remove(algorithm.header()));
  }

  void attributes(Call call) {
    List<String> wanted =
        HeaderText.items(String.join(",", call.headers().getAll("x-amz-object-attributes")));
    require(
        !wanted.isEmpty() && ATTRIBUTES.containsAll(wanted),
        INVALID_ARGUMENT,
        "x-amz-object-attributes must name some of " + new TreeSet<>(ATTRIBUTES) + ".");
    Question question = Question.of(call.bucket(), "GetObject", call.key(), call.versionId());
    ObjectTable.Found found = find(call, store, guard, question, wanted.contains("ObjectParts"));
    Version version = found.version();
    Guard.demand(
        guard.allows(
            call,
            Question.of(call.bucket(), "GetObjectAttributes", call.key(), call.versionId()),
            true));
    XmlWriter out = XmlWriter.document("GetObjectAttributesResponse");
    out.element("ETag", wanted.contains("ETag") ? version.digest().etag() : null);
    out.element("StorageClass", wanted.contains("StorageClass") ? Unsupported.STORAGE_CLASS : null);
    out.element("ObjectSize", wanted.contains("ObjectSize") ? version.size() : null);
    Checksum checksum = version.digest().checksum();
    if (checksum != null && wanted.contains("Checksum")) {
      Checksum.write(out.open("Checksum"), checksum)
          .element("ChecksumType", checksum.type())
          .close();
    }
    if (version.isMultipart() && wanted.contains("ObjectParts")) {
      describeParts(call.headers(), found.content().parts(), out);
    }
    call.header("Last-Modified", Dates.http(version.modified())).versionHeader(version).reply(out);
  }

  private static void describeParts(HttpHeaders request, List<Part> parts, XmlWriter out) {
    int after =
        Target.count("x-amz-part-number-marker", request.get("x-amz-part-number-marker"), 0);
    int limit =
        Math.min(
            MAX_LISTED_PARTS,
            Target.count("x-amz-max-parts", request.get("x-amz-max-parts"), MAX_LISTED_PARTS));
    List<Part> following = parts.stream().filter(part -> part.number() > after).toList();
    MultipartOperations.describeParts(
        out.open("ObjectParts").element("PartsCount", parts.size()),
        following,
        after,
        limit,
        (element, part) -> {});
    out.close();
  }
}
