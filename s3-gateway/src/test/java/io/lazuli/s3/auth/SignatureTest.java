package io.lazuli.s3.auth;

import static io.lazuli.s3.Refusals.assertRefused;
import static io.lazuli.s3.auth.Examples.TIME;
import static io.lazuli.s3.auth.Examples.authenticate;
import static io.lazuli.s3.error.S3Error.ACCESS_DENIED;
import static io.lazuli.s3.error.S3Error.BAD_DIGEST;
import static io.lazuli.s3.error.S3Error.INCOMPLETE_BODY;
import static io.lazuli.s3.error.S3Error.MALFORMED_TRAILER;
import static io.lazuli.s3.error.S3Error.REQUEST_TIME_TOO_SKEWED;
import static io.lazuli.s3.error.S3Error.SIGNATURE_DOES_NOT_MATCH;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class SignatureTest {
  private static final String DIGITS =
      "5\r\n12345\r\n4\r\n6789\r\n0\r\nx-amz-checksum-crc32:y/Q5Jg==\r\n\r\n";

  @Test
  void aSignatureCoversThePathAndTheHeaders() {
    assertThat(authenticate(TIME, "GET", "/test.txt", Examples.get()).user().id())
        .isEqualTo("example");
    assertRefused(
        SIGNATURE_DOES_NOT_MATCH, () -> authenticate(TIME, "GET", "/other.txt", Examples.get()));
    assertRefused(
        SIGNATURE_DOES_NOT_MATCH,
        () -> authenticate(TIME, "GET", "/test.txt", Examples.get().set("Range", "bytes=0-99")));
    assertRefused(
        ACCESS_DENIED,
        () ->
            authenticate(TIME, "GET", "/test.txt", Examples.get().set("x-amz-acl", "public-read")));
  }

  @Test
  void aSignatureLastsAQuarterOfAnHourAndAUrlAsLongAsItSays() {
    assertRefused(
        REQUEST_TIME_TOO_SKEWED,
        () -> authenticate(TIME.plusSeconds(901), "GET", "/test.txt", Examples.get()));
    HttpHeaders host = new DefaultHttpHeaders().set("Host", "examplebucket.s3.amazonaws.com");
    assertThat(authenticate(TIME.plusSeconds(86_399), "GET", Examples.presignedGet(), host).user())
        .isNotNull();
    assertRefused(
        ACCESS_DENIED,
        () -> authenticate(TIME.plusSeconds(86_400), "GET", Examples.presignedGet(), host));
  }

  @Test
  void signedChunksCannotBeChangedOrCutShort() throws IOException {
    String body = Examples.chunks();
    assertThat(Examples.chunkedPut(body).readAllBytes()).hasSize(66_560).containsOnly('a');
    assertRefused(
        SIGNATURE_DOES_NOT_MATCH,
        () -> Examples.chunkedPut(body.replaceFirst("aaaa", "abba")).readAllBytes());
    assertRefused(
        INCOMPLETE_BODY,
        () ->
            Examples.chunkedPut(body.substring(0, body.indexOf("0;chunk-signature=b6")))
                .readAllBytes());
  }

  @Test
  void aTrailerMustComeAndMatch() throws IOException {
    assertThat(Examples.unsignedChunks(DIGITS).readAllBytes())
        .asString(UTF_8)
        .isEqualTo("123456789");
    assertRefused(
        BAD_DIGEST, () -> Examples.unsignedChunks(DIGITS.replace("6789", "6788")).readAllBytes());
    assertRefused(
        MALFORMED_TRAILER, () -> Examples.unsignedChunks("1\r\na\r\n0\r\n\r\n").readAllBytes());
  }
}
