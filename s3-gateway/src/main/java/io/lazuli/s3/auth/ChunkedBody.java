package io.lazuli.s3.auth;

import static io.lazuli.s3.error.S3Error.INCOMPLETE_BODY;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Error.MALFORMED_TRAILER;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.s3.checksum.Hashes;
import io.lazuli.s3.http.BlockStream;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Takes the {@code aws-chunked} framing off a body. A chunk is passed on before its signature is
 * checked, so nothing may be kept until the stream has ended.
 */
final class ChunkedBody extends BlockStream {
  private static final int MAX_LINE = 512;
  private static final int MAX_TRAILER_LINES = 16;
  private static final String TRAILER_SIGNATURE = "x-amz-trailer-signature";
  private static final Pattern HEAD =
      Pattern.compile("([0-9a-fA-F]{1,15})(?:;chunk-signature=(\\w*))?");

  private final InputStream source;
  private final @Nullable SignatureChain chain;
  private final MessageDigest chunkHash = Hashes.sha256();
  private final Map<String, String> trailers = new TreeMap<>();
  private String signature = "";
  private long leftInChunk;
  private boolean isOver;

  /** Takes null if the chunks are not signed. */
  ChunkedBody(InputStream source, @Nullable SignatureChain chain) {
    this.source = new BufferedInputStream(source, MAX_LINE);
    this.chain = chain;
  }

  /** By their names in lower case, once the stream has ended. */
  Map<String, String> trailers() {
    return trailers;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    if (leftInChunk == 0 && !isOver) {
      startChunk();
    }
    if (isOver) {
      return -1;
    }
    int count = source.read(into, offset, (int) Math.min(length, leftInChunk));
    require(count >= 0, INCOMPLETE_BODY, "The body ends inside a chunk.");
    if (chain != null) {
      chunkHash.update(into, offset, count);
    }
    leftInChunk -= count;
    if (leftInChunk == 0) {
      require("".equals(line()), INCOMPLETE_BODY, "A chunk does not end where its size says.");
      checkChunk();
    }
    return count;
  }

  private void startChunk() throws IOException {
    Matcher head =
        HEAD.matcher(present(line(), INCOMPLETE_BODY, "The body lacks its final chunk."));
    require(head.matches(), INVALID_REQUEST, "A chunk does not start with its size.");
    leftInChunk = Long.parseLong(head.group(1), 16);
    signature = requireNonNullElse(head.group(2), "");
    if (leftInChunk == 0) {
      checkChunk();
      readTrailers();
      isOver = true;
    }
  }

  private void checkChunk() {
    if (chain != null) {
      chain.checkChunk(chunkHash.digest(), signature);
    }
  }

  private void readTrailers() throws IOException {
    int count = 0;
    for (String line = line(); line != null; line = line()) {
      String[] halves = line.split(":", 2);
      require(
          ++count <= MAX_TRAILER_LINES && (line.isEmpty() || halves.length == 2),
          MALFORMED_TRAILER,
          "The body's trailer is not well-formed.");
      if (!line.isEmpty()) {
        trailers.put(halves[0].strip().toLowerCase(Locale.ROOT), halves[1].strip());
      }
    }
    String trailerSignature = requireNonNullElse(trailers.remove(TRAILER_SIGNATURE), "");
    if (chain != null && !trailers.isEmpty()) {
      StringBuilder canonical = new StringBuilder();
      trailers.forEach(
          (name, value) -> canonical.append(name).append(':').append(value).append('\n'));
      chain.checkTrailer(canonical.toString(), trailerSignature);
    }
  }

  /** The next line without its end; null at the end of the body. */
  private @Nullable String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = source.read(); next != '\n'; next = source.read()) {
      if (next < 0) {
        require(line.isEmpty(), INCOMPLETE_BODY, "The body ends inside a line.");
        return null;
      }
      require(
          line.length() < MAX_LINE, INVALID_REQUEST, "A line of the aws-chunked body is too long.");
      line.append((char) next);
    }
    return line.toString().stripTrailing();
  }
}
