package io.lazuli.tests.s3;

import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.regex.Pattern;

/** Where a gateway listens, and a key for it. */
public record Account(URI endpoint, String accessKey, String secret) {
  /** The account that {@code up --s3} writes, on Lazuli and on real Ceph. */
  public static Account of(TestCluster cluster) {
    try {
      String script = Files.readString(cluster.dir().resolve("s3.env"));
      return new Account(
          URI.create(value(script, "S3_ENDPOINT")),
          value(script, "AWS_ACCESS_KEY_ID"),
          value(script, "AWS_SECRET_ACCESS_KEY"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String value(String script, String name) {
    return Pattern.compile("(?m)^export " + name + "=(.*)$")
        .matcher(script)
        .results()
        .findFirst()
        .orElseThrow()
        .group(1);
  }

  public Account at(URI other) {
    return new Account(other, accessKey, secret);
  }
}
