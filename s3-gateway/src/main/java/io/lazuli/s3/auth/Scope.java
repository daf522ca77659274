package io.lazuli.s3.auth;

import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.s3.checksum.Hashes;
import io.lazuli.s3.error.S3Error;
import java.util.List;

/** The credential of Signature V4: a key, and the day and region that it is used for. */
record Scope(String accessKey, String day, String region) {
  private static final String TERMINATOR = "aws4_request";
  private static final String SERVICE = "s3";
  private static final int MAX_REGION_LENGTH = 64;

  /** Any region is accepted: a cluster is one region, under whatever name a client has for it. */
  static Scope parse(String credential, S3Error error) {
    String[] fields = credential.split("/", -1);
    require(
        fields.length == 5
            && fields[1].length() == 8
            && fields[2].length() <= MAX_REGION_LENGTH
            && fields[3].equals(SERVICE)
            && fields[4].equals(TERMINATOR),
        error,
        "The Credential must have the form KEY/YYYYMMDD/REGION/s3/aws4_request.");
    return new Scope(fields[0], fields[1], fields[2]);
  }

  String text() {
    return day + "/" + region + "/" + SERVICE + "/" + TERMINATOR;
  }

  byte[] signingKey(String secret) {
    byte[] key = ("AWS4" + secret).getBytes(UTF_8);
    for (String step : List.of(day, region, SERVICE, TERMINATOR)) {
      key = Hashes.hmac(SignatureChain.HMAC, key, step.getBytes(UTF_8));
    }
    return key;
  }
}
