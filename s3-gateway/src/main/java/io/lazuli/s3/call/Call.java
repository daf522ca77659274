package io.lazuli.s3.call;

import static io.lazuli.s3.error.S3Error.ACCESS_DENIED;
import static io.lazuli.s3.error.S3Error.MALFORMED_XML;
import static io.lazuli.s3.error.S3Error.MISSING_CONTENT_LENGTH;
import static io.lazuli.s3.error.S3Error.SLOW_DOWN;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.s3.access.Owner;
import io.lazuli.s3.auth.Payload;
import io.lazuli.s3.auth.Signed;
import io.lazuli.s3.catalog.Bucket;
import io.lazuli.s3.catalog.Buckets;
import io.lazuli.s3.catalog.User;
import io.lazuli.s3.catalog.Versioning;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.data.MemoryBudget;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.http.Exchange;
import io.lazuli.s3.model.Part;
import io.lazuli.s3.model.Version;
import io.lazuli.s3.request.Target;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.Percent;
import io.lazuli.s3.text.XmlWriter;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A request whose sender is known. One thread serves it, and closes it afterwards. */
public final class Call implements AutoCloseable {
  private static final int MAX_DOCUMENT_BYTES = 4 << 20;
  private static final int SMALL_DOCUMENT_BYTES = 32 << 10;

  /** About how many times its size a document takes once it is parsed. */
  private static final int PARSED_FACTOR = 8;

  private static final byte[] NOTHING = {};

  /** Editors on Windows put it before a policy or an XML document. */
  private static final String BYTE_ORDER_MARK = "\uFEFF";

  private final Exchange exchange;
  private final Target target;
  private final Signed signed;
  private final HttpHeaders headers;
  private final @Nullable Bucket bucket;
  private final MemoryBudget documents;
  private MemoryBudget.@Nullable Share share;

  /** Takes null if the request names no bucket, or one that does not exist. */
  public Call(
      Exchange exchange,
      Target target,
      Signed signed,
      @Nullable Bucket bucket,
      MemoryBudget documents) {
    this(exchange, target, signed, exchange.headers(), bucket, documents);
  }

  private Call(
      Exchange exchange,
      Target target,
      Signed signed,
      HttpHeaders headers,
      @Nullable Bucket bucket,
      MemoryBudget documents) {
    this.exchange = exchange;
    this.target = target;
    this.signed = signed;
    this.headers = headers;
    this.bucket = bucket;
    this.documents = documents;
  }

  /** The request that a browser's form stands for, with its fields as the headers. */
  public Call asForm(String key, Signed signer, HttpHeaders fields) {
    Target object =
        new Target(
            target.rawPath(),
            target.bucket(),
            Target.checkKey(key),
            target.isVirtualHost(),
            List.of());
    return new Call(exchange, object, signer, fields, bucket, documents);
  }

  public Exchange exchange() {
    return exchange;
  }

  public Target target() {
    return target;
  }

  public String key() {
    return target.key();
  }

  public @Nullable String versionId() {
    return target.get("versionId");
  }

  public HttpHeaders headers() {
    return headers;
  }

  public Signed signed() {
    return signed;
  }

  /** Null if the request is anonymous. */
  public @Nullable String userId() {
    User user = signed.user();
    return user == null ? null : user.id();
  }

  public User user() {
    return present(signed.user(), ACCESS_DENIED, "Anonymous users cannot do this.");
  }

  /** Who owns what this request writes. What anonymous users write is the bucket owner's. */
  public Owner writer() {
    User user = signed.user();
    return user == null ? bucket().owner() : user.owner();
  }

  public Optional<Bucket> bucketIfAny() {
    return Optional.ofNullable(bucket);
  }

  public Bucket bucket() {
    return bucketIfAny().orElseThrow(Buckets::missing);
  }

  /** The body as an object or a part. */
  public Payload payload() {
    require(
        exchange.contentLength() >= 0 || exchange.isChunked(),
        MISSING_CONTENT_LENGTH,
        "You must provide the Content-Length header.");
    return body(Part.MAX_BYTES).withChecksumIn(headers);
  }

  /** The body as text, once its digests and its checksum hold. */
  public String document() throws IOException {
    return text(body(MAX_DOCUMENT_BYTES).withChecksumIn(headers));
  }

  /** As {@link #document}, in a request whose checksum header is about something else. */
  public String documentWithoutChecksum() throws IOException {
    return text(body(MAX_DOCUMENT_BYTES));
  }

  private Payload body(long limit) {
    return Payload.ofRequest(
        headers,
        exchange.isChunked() ? -1 : Math.max(0, exchange.contentLength()),
        limit,
        signed,
        exchange::body);
  }

  private String text(Payload body) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    bytes.writeBytes(body.readNBytes(SMALL_DOCUMENT_BYTES));
    if (bytes.size() == SMALL_DOCUMENT_BYTES) {
      // A client that takes its time holds no more than its own bytes.
      reserve(body.maxBytes());
      body.transferTo(bytes);
      reserve((long) bytes.size() * PARSED_FACTOR);
    }
    try {
      String text = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes.toByteArray())).toString();
      return text.startsWith(BYTE_ORDER_MARK) ? text.substring(1) : text;
    } catch (CharacterCodingException e) {
      throw new S3Exception(MALFORMED_XML, "The request's body is not UTF-8.");
    }
  }

  /** Sets memory aside until the request ends, or tells the client to come back. */
  private void reserve(long bytes) {
    close();
    share = documents.tryTake(bytes);
    require(
        share.isGranted(),
        SLOW_DOWN,
        "The gateway is busy with large documents; please try again.");
  }

  /** Sets a header of the response, unless the value is null. */
  public Call header(String name, @Nullable Object value) {
    if (value != null) {
      exchange.responseHeaders().set(name, value.toString());
    }
    return this;
  }

  public Call checksumHeaders(@Nullable Checksum checksum) {
    return checksum == null
        ? this
        : header(checksum.algorithm().header(), checksum.value())
            .header("x-amz-checksum-type", checksum.type());
  }

  /** Says which version the response is about, if the bucket has versions. */
  public Call versionHeader(Version version) {
    return bucket().versioning() == Versioning.OFF
        ? this
        : header("x-amz-version-id", version.id());
  }

  /** Says which version a write has made, unless it is the null one. */
  public Call newVersionHeaders(Version version) {
    return expiryHeader(version).header("x-amz-version-id", version.isNull() ? null : version.id());
  }

  /** Says when a current version expires, if it does. */
  public Call expiryHeader(Version version) {
    bucket()
        .configuration()
        .lifecycle()
        .ofCurrent(key(), version)
        .ifPresent(
            expiry ->
                header(
                    "x-amz-expiration",
                    "expiry-date=\""
                        + Dates.http(expiry.time())
                        + "\", rule-id=\""
                        + Percent.encode(expiry.ruleId())
                        + "\""));
    return this;
  }

  /** The URL of the request's object. */
  public String location() {
    String bucketPath = target.isVirtualHost() ? "" : "/" + target.bucket();
    return (exchange.isSecure() ? "https://" : "http://")
        + exchange.headers().get("host", "")
        + bucketPath
        + "/"
        + Percent.encodePath(key());
  }

  public void reply(int status) {
    exchange.respond(status, NOTHING);
  }

  public void reply(XmlWriter document) {
    reply(200, "application/xml", document.finish());
  }

  public void reply(int status, String contentType, String text) {
    header("Content-Type", contentType).exchange.respond(status, text.getBytes(UTF_8));
  }

  @Override
  public void close() {
    if (share != null) {
      share.close();
    }
  }
}
