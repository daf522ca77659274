package io.lazuli.s3.call;

import static io.lazuli.s3.error.S3Error.INVALID_STORAGE_CLASS;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.error.S3Exception;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What S3 has and the gateway lacks. A request for it is refused before it has any effect. */
public final class Unsupported {
  public static final String STORAGE_CLASS = "STANDARD";

  private static final Set<String> SUBRESOURCES =
      Set.of(
          "abac",
          "accelerate",
          "analytics",
          "encryption",
          "intelligent-tiering",
          "inventory",
          "legal-hold",
          "logging",
          "metadataConfiguration",
          "metadataTable",
          "metrics",
          "notification",
          "object-lock",
          "replication",
          "restore",
          "retention",
          "select",
          "session",
          "torrent",
          "website");

  private static final List<Map.Entry<String, String>> HEADER_PREFIXES =
      List.of(
          Map.entry("x-amz-server-side-encryption", "Server-side encryption"),
          Map.entry("x-amz-copy-source-server-side-encryption", "Server-side encryption"),
          Map.entry("x-amz-object-lock-", "Object lock"),
          Map.entry("x-amz-website-", "Website hosting"),
          Map.entry("x-amz-write-offset-bytes", "Appending"),
          Map.entry("x-amz-mfa", "MFA delete"));

  private Unsupported() {}

  public static boolean isSubresource(String parameter) {
    return SUBRESOURCES.contains(parameter);
  }

  public static void refuse(HttpHeaders headers) {
    for (Map.Entry<String, String> header : headers) {
      for (Map.Entry<String, String> feature : HEADER_PREFIXES) {
        if (header
            .getKey()
            .regionMatches(true, 0, feature.getKey(), 0, feature.getKey().length())) {
          throw S3Exception.notImplemented(feature.getValue());
        }
      }
    }
    if (headers.contains("x-amz-bucket-object-lock-enabled", "true", true)) {
      throw S3Exception.notImplemented("Object lock");
    }
    require(
        headers.get("x-amz-storage-class", STORAGE_CLASS).equals(STORAGE_CLASS),
        INVALID_STORAGE_CLASS,
        "The only storage class is STANDARD.");
  }
}
