package io.lazuli.s3.auth;

import static io.lazuli.s3.error.S3Error.SIGNATURE_DOES_NOT_MATCH;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.s3.checksum.Hashes;
import java.security.MessageDigest;

/** The signatures of one request under Signature V4. Each covers the one before it. */
public final class SignatureChain {
  static final String ALGORITHM = "AWS4-HMAC-SHA256";
  static final String HMAC = "HmacSHA256";

  private static final String EMPTY_HASH = Hashes.hex(Hashes.sha256().digest());

  private final byte[] key;
  private final String context;
  private String previous = "";

  SignatureChain(byte[] key, String timestamp, Scope scope) {
    this.key = key;
    context = "\n" + timestamp + "\n" + scope.text() + "\n";
  }

  /** Takes the canonical request, with one character for each byte. */
  boolean signsRequest(String canonical, String signature) {
    return advance(ALGORITHM + context + hash(canonical), signature);
  }

  void checkChunk(byte[] sha256, String signature) {
    check(
        advance(
            ALGORITHM
                + "-PAYLOAD"
                + context
                + previous
                + "\n"
                + EMPTY_HASH
                + "\n"
                + Hashes.hex(sha256),
            signature));
  }

  void checkTrailer(String canonical, String signature) {
    check(advance(ALGORITHM + "-TRAILER" + context + previous + "\n" + hash(canonical), signature));
  }

  private boolean advance(String text, String signature) {
    boolean holds = same(Hashes.hex(Hashes.hmac(HMAC, key, text.getBytes(UTF_8))), signature);
    if (holds) {
      previous = signature;
    }
    return holds;
  }

  private static String hash(String text) {
    return Hashes.hex(Hashes.sha256().digest(text.getBytes(ISO_8859_1)));
  }

  /** Takes the same time wherever they differ. */
  static boolean same(String expected, String given) {
    return MessageDigest.isEqual(expected.getBytes(UTF_8), given.getBytes(UTF_8));
  }

  static void check(boolean holds) {
    require(
        holds,
        SIGNATURE_DOES_NOT_MATCH,
        "The request signature we calculated does not match the signature you provided.");
  }
}
