package io.lazuli.s3.api;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Error.MALFORMED_XML;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.s3.access.Permission;
import io.lazuli.s3.call.Call;
import io.lazuli.s3.call.Guard;
import io.lazuli.s3.call.Question;
import io.lazuli.s3.call.Unsupported;
import io.lazuli.s3.checksum.Algorithm;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.model.Attributes;
import io.lazuli.s3.model.Digest;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Upload;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.ByteRange;
import io.lazuli.s3.request.Preconditions;
import io.lazuli.s3.store.Assembly;
import io.lazuli.s3.store.Store;
import io.lazuli.s3.store.UploadTable;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.Percent;
import io.lazuli.s3.text.XmlNode;
import io.lazuli.s3.text.XmlWriter;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The life of a multipart upload. */
record MultipartOperations(Store store, Guard guard) {
  private static final int MAX_LISTED = 1000;

  void create(Call call) {
    Attributes attributes = WriteOperations.attributesOf(call, guard);
    String named = call.headers().get("x-amz-checksum-algorithm");
    Algorithm algorithm = named == null ? null : Algorithm.parse(named);
    boolean isComposite = isComposite(algorithm, call.headers().get("x-amz-checksum-type"));
    Upload upload =
        store
            .uploads()
            .create(call.bucket(), call.key(), call.writer(), algorithm, isComposite, attributes);
    call.header("x-amz-checksum-algorithm", algorithm)
        .header("x-amz-checksum-type", upload.checksumType());
    abortHeaders(call, upload)
        .reply(result("InitiateMultipartUploadResult", call).element("UploadId", upload.id()));
  }

  private static boolean isComposite(@Nullable Algorithm algorithm, @Nullable String type) {
    if (type == null) {
      return algorithm != Algorithm.CRC64NVME;
    }
    boolean isComposite = type.equals(Checksum.COMPOSITE);
    require(
        algorithm != null
            && (isComposite
                ? algorithm != Algorithm.CRC64NVME
                : type.equals(Checksum.FULL_OBJECT) && algorithm.isCrc()),
        INVALID_REQUEST,
        "This x-amz-checksum-type cannot be used with this x-amz-checksum-algorithm.");
    return isComposite;
  }

  void putPart(Call call) throws IOException {
    int number = partNumber(call);
    Upload upload = forWriting(call);
    CopySource.Sink<Part> sink =
        bytes ->
            store
                .uploads()
                .putPart(
                    call.bucket(), call.key(), upload, number, bytes.computing(upload.algorithm()));
    if (!call.headers().contains(CopySource.HEADER)) {
      Digest digest = sink.store(call.payload()).digest();
      call.header("ETag", digest.quotedEtag()).checksumHeaders(digest.checksum()).reply(200);
      return;
    }
    CopySource source = CopySource.of(call, store, guard);
    String range = call.headers().get("x-amz-copy-source-range");
    Part part =
        source.copy(
            store,
            range == null ? source.all() : ByteRange.parseCopy(range, source.version().size()),
            sink);
    call.reply(CopySource.result("CopyPartResult", part.digest(), part.modified()));
  }

  static int partNumber(Call call) {
    return checkPartNumber(call.target().count("partNumber", 0));
  }

  private static int checkPartNumber(long number) {
    require(
        number >= 1 && number <= Part.MAX_NUMBER,
        INVALID_ARGUMENT,
        "A part's number is from 1 to 10,000.");
    return (int) number;
  }

  void complete(Call call) throws IOException {
    Upload upload = find(call);
    allowWriting(call, upload);
    List<Assembly.Choice> choices =
        XmlNode.parse(call.documentWithoutChecksum(), "CompleteMultipartUpload")
            .all("Part")
            .stream()
            .map(MultipartOperations::choice)
            .toList();
    require(!choices.isEmpty(), MALFORMED_XML, "An upload needs one part at least.");
    String size = call.headers().get("x-amz-mp-object-size");
    require(
        size == null || size.matches("\\d{1,18}"),
        INVALID_ARGUMENT,
        "x-amz-mp-object-size is not a size.");
    Version version =
        store
            .uploads()
            .complete(
                // Versioning may have been turned on while the list of parts arrived.
                store.buckets().refresh(call.bucket()),
                call.key(),
                uploadId(call),
                choices,
                Checksum.statedIn(call.headers()),
                Preconditions.of(call.headers()),
                size == null ? null : Long.valueOf(size));
    Checksum checksum = version.digest().checksum();
    XmlWriter out =
        result("CompleteMultipartUploadResult", call)
            .element("Location", call.location())
            .element("ETag", version.digest().quotedEtag());
    call.newVersionHeaders(version)
        .reply(
            Checksum.write(out, checksum)
                .element("ChecksumType", checksum == null ? null : checksum.type()));
  }

  private static Assembly.Choice choice(XmlNode part) {
    int number = checkPartNumber(part.get("PartNumber").number());
    Checksum checksum = null;
    for (Algorithm algorithm : Algorithm.values()) {
      String value = part.textOf(algorithm.element());
      checksum = value == null ? checksum : new Checksum(algorithm, value);
    }
    return new Assembly.Choice(number, Preconditions.unquote(part.get("ETag").text()), checksum);
  }

  void abort(Call call) {
    Upload upload = forManaging(call, "AbortMultipartUpload");
    if (!UploadTable.abort(
        store.indexes().of(call.bucket()), ByteString.of(call.key()), upload.id())) {
      throw UploadTable.missing();
    }
    call.reply(204);
  }

  void listParts(Call call) {
    Upload upload = forManaging(call, "ListMultipartUploadParts");
    int after = call.target().count("part-number-marker", 0);
    int limit = Math.min(MAX_LISTED, call.target().count("max-parts", MAX_LISTED));
    List<Part> parts =
        store.uploads().parts(call.bucket(), call.key(), upload.id(), after, limit + 1);
    XmlWriter out = describe(result("ListPartsResult", call), upload);
    describeParts(
        out,
        parts,
        after,
        limit,
        (element, part) ->
            element
                .element("ETag", part.digest().quotedEtag())
                .element("LastModified", Dates.iso(part.modified())));
    abortHeaders(call, upload).reply(out);
  }

  /** Writes one page out of the parts that follow a number. */
  static void describeParts(
      XmlWriter out,
      List<Part> following,
      int after,
      int limit,
      BiConsumer<XmlWriter, Part> details) {
    List<Part> page = following.subList(0, Math.min(limit, following.size()));
    out.element("PartNumberMarker", after)
        .element(
            "NextPartNumberMarker", page.isEmpty() ? after : page.get(page.size() - 1).number());
    out.element("MaxParts", limit).element("IsTruncated", following.size() > limit);
    for (Part part : page) {
      details.accept(
          out.open("Part")
              .element("PartNumber", part.number())
              .element("Size", part.digest().size()),
          part);
      Checksum.write(out, part.digest().checksum()).close();
    }
  }

  static XmlWriter describe(XmlWriter out, Upload upload) {
    upload.initiator().write(out.element("UploadId", upload.id()), "Initiator");
    upload
        .attributes()
        .acl()
        .owner()
        .write(out, "Owner")
        .element("StorageClass", Unsupported.STORAGE_CLASS);
    return out.element("ChecksumAlgorithm", upload.algorithm())
        .element("ChecksumType", upload.checksumType());
  }

  private Upload forWriting(Call call) {
    Upload upload = find(call);
    allowWriting(call, upload);
    return existing(upload);
  }

  /** Conditions on tags are about those that the upload was created with. */
  private void allowWriting(Call call, @Nullable Upload upload) {
    Question question = Question.of(call.bucket(), "PutObject", call.key(), null);
    guard.bucket(
        call,
        upload == null ? question : question.requesting(upload.attributes().tags()),
        Permission.WRITE);
  }

  /** Whoever began an upload may list and abort it, as may those who can write to the bucket. */
  private Upload forManaging(Call call, String action) {
    Upload upload = find(call);
    Question question = Question.of(call.bucket(), action, call.key(), null);
    boolean isInitiator = upload != null && upload.initiator().id().equals(call.userId());
    Guard.demand(
        isInitiator
            ? guard.allows(call, question, true)
            : guard.allowsByBucket(call, question, Permission.WRITE));
    return existing(upload);
  }

  private @Nullable Upload find(Call call) {
    return store.uploads().find(call.bucket(), call.key(), uploadId(call));
  }

  private static Upload existing(@Nullable Upload upload) {
    return Optional.ofNullable(upload).orElseThrow(UploadTable::missing);
  }

  private static String uploadId(Call call) {
    return call.target().getOrEmpty("uploadId");
  }

  private static XmlWriter result(String root, Call call) {
    return XmlWriter.document(root)
        .element("Bucket", call.bucket().name())
        .element("Key", call.key());
  }

  private static Call abortHeaders(Call call, Upload upload) {
    call.bucket()
        .configuration()
        .lifecycle()
        .ofUpload(call.key(), upload)
        .ifPresent(
            expiry ->
                call.header("x-amz-abort-date", Dates.http(expiry.time()))
                    .header("x-amz-abort-rule-id", Percent.encode(expiry.ruleId())));
    return call;
  }
}
