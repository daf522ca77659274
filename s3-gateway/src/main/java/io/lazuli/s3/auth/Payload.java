package io.lazuli.s3.auth;

import static io.lazuli.s3.error.S3Error.BAD_DIGEST;
import static io.lazuli.s3.error.S3Error.CONTENT_SHA256_MISMATCH;
import static io.lazuli.s3.error.S3Error.ENTITY_TOO_LARGE;
import static io.lazuli.s3.error.S3Error.ENTITY_TOO_SMALL;
import static io.lazuli.s3.error.S3Error.INCOMPLETE_BODY;
import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_DIGEST;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Error.MALFORMED_TRAILER;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNull;

import io.lazuli.s3.checksum.Algorithm;
import io.lazuli.s3.checksum.Checksum;
import io.lazuli.s3.checksum.Hashes;
import io.lazuli.s3.error.S3Error;
import io.lazuli.s3.http.BlockStream;
import io.lazuli.s3.model.Digest;
import io.lazuli.s3.store.Source;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A body that is measured as it is read. Its last read fails unless it is all that the request
 * promised, in length, hash, MD5 and checksum, so that whoever has seen its end may commit it.
 */
public final class Payload extends BlockStream implements Source {
  private static final String STREAMING_UNSIGNED = "STREAMING-UNSIGNED-PAYLOAD-TRAILER";
  private static final Set<String> STREAMING_SIGNED =
      Set.of("STREAMING-AWS4-HMAC-SHA256-PAYLOAD", "STREAMING-AWS4-HMAC-SHA256-PAYLOAD-TRAILER");
  private static final Pattern SHA256 = Pattern.compile("[0-9a-fA-F]{64}");
  private static final int MD5_BYTES = 16;

  private final InputStream source;
  private final long minBytes;
  private final long maxBytes;
  private final MessageDigest md5 = Hashes.md5();
  private final List<MessageDigest> digests = new ArrayList<>(3);
  private final List<Runnable> checks = new ArrayList<>(3);
  private @Nullable Algorithm algorithm;
  private @Nullable Checksum checksum;
  private @Nullable Digest digest;
  private S3Error whenShort = INCOMPLETE_BODY;
  private String etag = "";
  private long size;

  private Payload(InputStream source, long minBytes, long maxBytes) {
    this.source = source;
    this.minBytes = minBytes;
    this.maxBytes = maxBytes;
    digests.add(md5);
  }

  /** Bytes that have been stored already. */
  public static Payload ofCopy(InputStream source, long length) {
    return new Payload(source, length, length);
  }

  /** The file of a browser's form. */
  public static Payload ofFile(InputStream file, long minBytes, long maxBytes) {
    Payload payload = new Payload(file, minBytes, maxBytes);
    payload.whenShort = ENTITY_TOO_SMALL;
    return payload;
  }

  /**
   * A request's body, which is opened only once the request's promises have been found sound.
   *
   * @param contentLength -1 if the request states none
   */
  public static Payload ofRequest(
      HttpHeaders headers,
      long contentLength,
      long limit,
      Signed signed,
      Supplier<InputStream> body) {
    String hash = headers.get(Authenticator.CONTENT_SHA256, Authenticator.UNSIGNED_PAYLOAD);
    boolean hasSignedChunks = STREAMING_SIGNED.contains(hash);
    boolean isChunked = hasSignedChunks || hash.equals(STREAMING_UNSIGNED);
    boolean isHashed = !isChunked && !hash.equals(Authenticator.UNSIGNED_PAYLOAD);
    require(
        !isHashed || SHA256.matcher(hash).matches(),
        INVALID_ARGUMENT,
        "The value of x-amz-content-sha256 is not supported.");
    require(
        !hasSignedChunks || signed.chain() != null,
        INVALID_REQUEST,
        "Signed chunks need Signature V4.");
    long length = isChunked ? decodedLength(headers) : contentLength;
    require(
        length <= limit,
        ENTITY_TOO_LARGE,
        "Your proposed upload exceeds the maximum allowed size.");
    ChunkedBody chunked =
        isChunked
            ? new ChunkedBody(new Unopened(body), hasSignedChunks ? signed.chain() : null)
            : null;
    Payload payload =
        new Payload(
            chunked != null ? chunked : new Unopened(body),
            Math.max(0, length),
            length < 0 ? limit : length);
    if (isHashed) {
      MessageDigest sha256 = Hashes.sha256();
      payload.digests.add(sha256);
      payload.checks.add(
          () ->
              require(
                  hash.equalsIgnoreCase(Hashes.hex(sha256.digest())),
                  CONTENT_SHA256_MISMATCH,
                  "The provided x-amz-content-sha256 does not match what was computed."));
    }
    String trailer = headers.get("x-amz-trailer");
    if (trailer != null) {
      Map<String, String> trailers =
          present(chunked, INVALID_REQUEST, "A trailer needs an aws-chunked body.").trailers();
      Algorithm kind = Algorithm.parse(trailer.strip());
      payload.expect(
          kind,
          () ->
              present(
                  trailers.get(kind.header()),
                  MALFORMED_TRAILER,
                  "The body lacks the trailer that was announced."));
    }
    return payload.withMd5In(headers);
  }

  private static long decodedLength(HttpHeaders headers) {
    String stated = headers.get("x-amz-decoded-content-length");
    require(
        stated == null || stated.matches("\\d{1,18}"),
        INVALID_ARGUMENT,
        "x-amz-decoded-content-length is not a length.");
    return stated == null ? -1 : Long.parseLong(stated);
  }

  /** Checks the Content-MD5, if the headers have one. */
  public Payload withMd5In(HttpHeaders headers) {
    String stated = headers.get("content-md5");
    if (stated != null) {
      byte[] expected = Hashes.fromBase64(stated);
      require(
          expected.length == MD5_BYTES,
          INVALID_DIGEST,
          "The Content-MD5 you specified was invalid.");
      checks.add(
          () ->
              require(
                  Hashes.hex(expected).equals(etag),
                  BAD_DIGEST,
                  "The Content-MD5 you specified did not match what we received."));
    }
    return this;
  }

  /** Checks the checksum that the headers state, or computes the one that they ask for. */
  public Payload withChecksumIn(HttpHeaders headers) {
    Checksum stated = Checksum.statedIn(headers);
    if (stated != null) {
      expect(stated.algorithm(), stated::value);
    }
    String named =
        headers.get("x-amz-sdk-checksum-algorithm", headers.get("x-amz-checksum-algorithm"));
    return algorithm != null || named == null ? this : computing(Algorithm.parse(named));
  }

  /** Computes a checksum of this kind, if it is not null. There can be only one kind. */
  public Payload computing(@Nullable Algorithm kind) {
    if (kind != null && kind != algorithm) {
      require(
          algorithm == null,
          INVALID_REQUEST,
          "Expected a checksum of type " + kind + ", not " + algorithm + ".");
      algorithm = kind;
      MessageDigest running = kind.start();
      digests.add(running);
      checks.add(() -> checksum = Checksum.of(kind, running.digest()));
    }
    return this;
  }

  private void expect(Algorithm kind, Supplier<String> value) {
    computing(kind);
    checks.add(
        () ->
            require(
                new Checksum(kind, value.get()).equals(checksum),
                BAD_DIGEST,
                "The " + kind + " you specified did not match the calculated checksum."));
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    if (digest != null) {
      return -1;
    }
    int count = source.read(into, offset, length);
    if (count < 0) {
      require(size >= minBytes, whenShort, "The body is shorter than it must be.");
      etag = Hashes.hex(md5.digest());
      checks.forEach(Runnable::run);
      digest = new Digest(size, etag, checksum);
      return -1;
    }
    size += count;
    require(size <= maxBytes, ENTITY_TOO_LARGE, "The body is longer than it may be.");
    for (MessageDigest running : digests) {
      running.update(into, offset, count);
    }
    return count;
  }

  @Override
  public InputStream stream() {
    return this;
  }

  @Override
  public long maxBytes() {
    return maxBytes;
  }

  @Override
  public Digest digest() {
    return requireNonNull(digest, "the body has not been read to its end");
  }

  /** Opens a stream at the first read, which is when a client is told to go on. */
  private static final class Unopened extends BlockStream {
    private final Supplier<InputStream> body;

    Unopened(Supplier<InputStream> body) {
      this.body = body;
    }

    @Override
    protected int readSome(byte[] into, int offset, int length) throws IOException {
      return body.get().read(into, offset, length);
    }
  }
}
