package io.lazuli.s3.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.lazuli.s3.access.Owner;
import io.lazuli.s3.catalog.User;
import io.lazuli.s3.request.Target;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaders;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;

/** The signed requests of Amazon's API reference, which use a key that it made up for them. */
final class Examples {
  static final String KEY = "AKIAIOSFODNN7EXAMPLE";
  static final Instant TIME = Instant.parse("2013-05-24T00:00:00Z");
  static final String CREDENTIAL =
      "AWS4-HMAC-SHA256 Credential=" + KEY + "/20130524/us-east-1/s3/aws4_request,";
  static final String EMPTY_HASH =
      "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";

  private static final User USER =
      User.named(new Owner("example", "")).withKey(KEY, "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY");

  private Examples() {}

  static Authenticator at(Instant time) {
    return new Authenticator(
        key -> Optional.of(USER).filter(user -> key.equals(KEY)),
        Clock.fixed(time, ZoneOffset.UTC));
  }

  static Signed authenticate(Instant time, String method, String uri, HttpHeaders headers) {
    return at(time)
        .authenticate(
            method, Target.parse(uri, headers.get("host"), List.of("s3.amazonaws.com")), headers);
  }

  static HttpHeaders get() {
    return new DefaultHttpHeaders()
        .set("Host", "examplebucket.s3.amazonaws.com")
        .set("Range", "bytes=0-9")
        .set("x-amz-content-sha256", EMPTY_HASH)
        .set("x-amz-date", "20130524T000000Z")
        .set(
            "Authorization",
            CREDENTIAL
                + "SignedHeaders=host;range;x-amz-content-sha256;x-amz-date,Signature=f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41");
  }

  static String presignedGet() {
    return "/test.txt?X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Credential="
        + KEY
        + "%2F20130524%2Fus-east-1%2Fs3%2Faws4_request&X-Amz-Date=20130524T000000Z"
        + "&X-Amz-Expires=86400&X-Amz-SignedHeaders=host&X-Amz-Signature=aeeed9bbccd4d02ee5c0109b86d86835f995330da4c265957d157751f604d404";
  }

  static String chunks() {
    return "10000;chunk-signature=ad80c730a21e5b8d04586a2213dd63b9a0e99e0e2307b0ade35a65485a288648\r\n"
        + "a".repeat(65536)
        + "\r\n400;chunk-signature=0055627c9e194cb4542bae2aa5492e3c1575bbb81b612b7d234b86a503ef5497\r\n"
        + "a".repeat(1024)
        + "\r\n0;chunk-signature=b6c6ea8a5354eaf15b3cb7646744f4275b71ea724fed81ceb9323e279d449df9\r\n\r\n";
  }

  static Payload chunkedPut(String body) {
    HttpHeaders headers =
        new DefaultHttpHeaders()
            .set("Host", "s3.amazonaws.com")
            .set("x-amz-date", "20130524T000000Z")
            .set("x-amz-storage-class", "REDUCED_REDUNDANCY")
            .set("x-amz-content-sha256", "STREAMING-AWS4-HMAC-SHA256-PAYLOAD")
            .set("Content-Encoding", "aws-chunked")
            .set("x-amz-decoded-content-length", "66560")
            .set("Content-Length", "66824")
            .set(
                "Authorization",
                CREDENTIAL
                    + "SignedHeaders=content-encoding;content-length;host;x-amz-content-sha256;x-amz-date;x-amz-decoded-content-length;x-amz-storage-class,"
                    + "Signature=4f232c4386841ef735655705268965c44a0e4690baa4adea153f7db9fa80a0a9");
    return payload(
        headers, authenticate(TIME, "PUT", "/examplebucket/chunkObject.txt", headers), body);
  }

  static Payload unsignedChunks(String body) {
    HttpHeaders headers =
        new DefaultHttpHeaders()
            .set("x-amz-content-sha256", "STREAMING-UNSIGNED-PAYLOAD-TRAILER")
            .set("x-amz-trailer", "x-amz-checksum-crc32");
    return payload(headers, Signed.ANONYMOUS, body);
  }

  private static Payload payload(HttpHeaders headers, Signed signed, String body) {
    InputStream bytes = new ByteArrayInputStream(body.getBytes(ISO_8859_1));
    return Payload.ofRequest(headers, body.length(), 1 << 20, signed, () -> bytes);
  }
}
