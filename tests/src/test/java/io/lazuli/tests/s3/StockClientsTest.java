package io.lazuli.tests.s3;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.s3.Gateway;
import io.lazuli.tests.harness.Checkout;
import io.lazuli.tests.harness.Command;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ChecksumAlgorithm;
import software.amazon.awssdk.services.s3.model.ChecksumMode;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Each of the five clients stores real files, one of them in parts, and gets them back. */
class StockClientsTest {
  private static final List<String> NAMES =
      List.of("large.bin", "empty", "a b+c&d=%25.txt", "sub/größe");

  @TempDir static Path files;
  @TempDir Path scratch;

  private final Account account = SharedS3.account();

  @BeforeAll
  static void writeFiles() throws IOException {
    Files.createDirectory(files.resolve("sub"));
    Files.write(files.resolve(NAMES.get(0)), SharedS3.randomBytes((9 << 20) + 17));
    Files.createFile(files.resolve(NAMES.get(1)));
    Files.copy(Checkout.path("LICENSE"), files.resolve(NAMES.get(2)));
    Files.write(files.resolve(NAMES.get(3)), SharedS3.randomBytes(100_000));
  }

  /** A client that sees none of the caller's settings, keys or proxies. */
  private Command client(Object... words) {
    return Command.of(
            "env",
            "-i",
            "PATH=/usr/bin:/bin",
            "LC_ALL=C.UTF-8",
            "HOME=" + scratch,
            "AWS_EC2_METADATA_DISABLED=true",
            "AWS_DEFAULT_REGION=us-east-1")
        .with(
            "AWS_ACCESS_KEY_ID=" + account.accessKey(), "AWS_SECRET_ACCESS_KEY=" + account.secret())
        .with(words);
  }

  private void assertCameBack() {
    NAMES.forEach(
        name ->
            assertThat(scratch.resolve("back").resolve(name))
                .hasSameBinaryContentAs(files.resolve(name)));
  }

  @Test
  void awsCli() {
    Supplier<Command> s3 = () -> client("aws", "--endpoint-url", account.endpoint(), "s3");
    s3.get().with("mb", "s3://cli").ok();
    s3.get().with("sync", files, "s3://cli/").ok();
    s3.get().with("sync", "s3://cli/", scratch.resolve("back")).ok();
    assertCameBack();
  }

  @Test
  void boto3() {
    Path large = files.resolve(NAMES.get(0));
    client(
            "python3",
            Checkout.path("tests/src/test/resources/s3/boto_round_trip.py"),
            account.endpoint(),
            large,
            scratch)
        .ok();
    assertThat(scratch.resolve("direct")).hasSameBinaryContentAs(large);
    assertThat(scratch.resolve("presigned")).hasSameBinaryContentAs(large);
  }

  @Test
  void rclone() {
    Supplier<Command> rclone =
        () ->
            client(
                "rclone",
                "--s3-provider=Other",
                "--s3-env-auth",
                "--s3-endpoint",
                account.endpoint(),
                "--s3-upload-cutoff=5M",
                "--retries=1");
    rclone.get().with("copy", files, ":s3:rclone").ok();
    rclone.get().with("copy", ":s3:rclone", scratch.resolve("back")).ok();
    rclone.get().with("purge", ":s3:rclone").ok();
    assertCameBack();
  }

  @Test
  void s3cmdWithBothSignatures() throws IOException {
    String host = account.endpoint().getAuthority();
    Supplier<Command> s3cmd =
        () ->
            client(
                "s3cmd",
                "--no-ssl",
                "--host",
                host,
                "--host-bucket",
                host,
                "--multipart-chunk-size-mb=5");
    s3cmd.get().with("mb", "s3://s3cmd").ok();
    s3cmd.get().with("--signature-v2", "put", "-r", files + "/", "s3://s3cmd/").ok();
    s3cmd
        .get()
        .with("get", "-r", "s3://s3cmd/", Files.createDirectory(scratch.resolve("back")) + "/")
        .ok();
    assertCameBack();
  }

  /** In the clear the SDK signs each chunk and the trailer with its checksum. */
  @Test
  void javaSdk() throws IOException {
    try (S3Client s3 = sdk(account.endpoint(), UrlConnectionHttpClient.builder())) {
      roundTrip(s3, "java");
      String id =
          s3.createMultipartUpload(
                  r -> r.bucket("java").key("parts").checksumAlgorithm(ChecksumAlgorithm.CRC32_C))
              .uploadId();
      var part =
          s3.uploadPart(
              r ->
                  r.bucket("java")
                      .key("parts")
                      .uploadId(id)
                      .partNumber(1)
                      .checksumAlgorithm(ChecksumAlgorithm.CRC32_C),
              files.resolve(NAMES.get(3)));
      CompletedPart done =
          CompletedPart.builder()
              .partNumber(1)
              .eTag(part.eTag())
              .checksumCRC32C(part.checksumCRC32C())
              .build();
      assertThat(
              s3.completeMultipartUpload(
                      r ->
                          r.bucket("java")
                              .key("parts")
                              .uploadId(id)
                              .multipartUpload(u -> u.parts(done)))
                  .checksumCRC32C())
          .endsWith("-1");
    }
  }

  /** Under TLS it sends unsigned chunks. */
  @Test
  void javaSdkOverTls() throws Exception {
    Path certificate = scratch.resolve("cert.pem");
    Path key = scratch.resolve("key.pem");
    Command.of(
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:P-256",
            "-nodes",
            "-subj",
            "/CN=test")
        .with("-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate)
        .ok();
    KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
    trusted.load(null);
    trusted.setCertificateEntry(
        "gateway",
        CertificateFactory.getInstance("X.509")
            .generateCertificate(new ByteArrayInputStream(Files.readAllBytes(certificate))));
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(trusted);
    try (Gateway gateway =
            SharedS3.gateway(
                "s3_ssl_certificate",
                certificate.toString(),
                "s3_ssl_private_key",
                key.toString());
        S3Client s3 =
            sdk(
                URI.create("https://127.0.0.1:" + gateway.address().getPort()),
                UrlConnectionHttpClient.builder()
                    .tlsTrustManagersProvider(trust::getTrustManagers))) {
      roundTrip(s3, "java-tls");
    }
  }

  private S3Client sdk(URI endpoint, UrlConnectionHttpClient.Builder http) {
    return S3Client.builder()
        .httpClientBuilder(
            http.proxyConfiguration(
                proxy -> proxy.useEnvironmentVariablesValues(false).useSystemPropertyValues(false)))
        .endpointOverride(endpoint)
        .region(Region.US_EAST_1)
        .credentialsProvider(
            () -> AwsBasicCredentials.create(account.accessKey(), account.secret()))
        .build();
  }

  private void roundTrip(S3Client s3, String bucket) throws IOException {
    s3.createBucket(r -> r.bucket(bucket));
    Files.createDirectories(scratch.resolve("back/sub"));
    for (String name : NAMES) {
      String sent =
          s3.putObject(r -> r.bucket(bucket).key(name), RequestBody.fromFile(files.resolve(name)))
              .checksumCRC32();
      var got =
          s3.getObject(
              r -> r.bucket(bucket).key(name).checksumMode(ChecksumMode.ENABLED),
              scratch.resolve("back").resolve(name));
      assertThat(got.checksumCRC32()).isNotNull().isEqualTo(sent);
    }
    assertThat(s3.listObjectsV2(r -> r.bucket(bucket)).contents())
        .extracting(S3Object::key)
        .containsExactlyInAnyOrderElementsOf(NAMES);
    assertCameBack();
  }
}
