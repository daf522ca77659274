package io.lazuli.s3.auth;

import static io.lazuli.s3.Refusals.isAccepted;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import io.lazuli.s3.access.Policy;
import io.lazuli.s3.checksum.Hashes;
import io.lazuli.s3.model.Lifecycle;
import io.lazuli.s3.request.ByteRange;
import io.lazuli.s3.request.Form;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/**
 * Set JAZZER_FUZZ=1, and run one method, to explore. Without it, seeded damage to valid input
 * stands in.
 */
class ParserFuzzTest {
  private record Parser(String valid, Consumer<String> check) {}

  private static final String POLICY =
      """
      {"Version":"2012-10-17","Statement":[{"Effect":"Deny","NotPrincipal":{"AWS":["arn:aws:iam:::user/a"]},
      "Action":"s3:Get*","Resource":"arn:aws:s3:::b/${aws:username}/*","Condition":{
      "IpAddress":{"aws:SourceIp":["10.0.0.0/8","::1/128"]},"NumericLessThanIfExists":{"s3:max-keys":10},
      "DateGreaterThan":{"aws:CurrentTime":"2020-01-01T00:00:00Z"},"ForAnyValue:StringLike":{"k":"a?*"}}}]}""";
  private static final String FORM_POLICY =
      """
      {"expiration":"2030-01-01T00:00:00Z","conditions":[{"bucket":"b"},["starts-with","$key","a"],["content-length-range",1,9]]}""";

  private static final List<Parser> CHUNKS =
      List.of(
          new Parser(
              "5\r\n12345\r\n4\r\n6789\r\n0\r\nx-amz-checksum-crc32:y/Q5Jg==\r\n\r\n",
              text -> isAccepted(() -> Examples.unsignedChunks(text).readAllBytes())),
          new Parser(
              "400;chunk-signature=00ff\r\naaaa\r\n",
              text ->
                  assertThat(isAccepted(() -> Examples.chunkedPut(text).readAllBytes()))
                      .isFalse()));

  private static final List<Parser> SIGNATURES =
      List.of(
          new Parser(Examples.get().get("Authorization"), ParserFuzzTest::authorization),
          new Parser("AWS " + Examples.KEY + ":c2lnbmF0dXJl", ParserFuzzTest::authorization),
          new Parser(
              Examples.presignedGet(),
              text ->
                  isAccepted(
                      () ->
                          Examples.authenticate(
                              Examples.TIME,
                              "GET",
                              text,
                              new DefaultHttpHeaders().set("Host", "h")))));

  private static final List<Parser> RANGES =
      List.of(new Parser("bytes=10-999999999999999999", ParserFuzzTest::range));

  private static final List<Parser> POLICIES =
      List.of(
          new Parser(POLICY, text -> isAccepted(() -> judge(Policy.parse(text)))),
          new Parser(
              FORM_POLICY,
              text ->
                  isAccepted(
                      () ->
                          FormPolicy.check(
                              Hashes.base64(text.getBytes(UTF_8)),
                              Map.of("bucket", "b", "key", "a"),
                              Examples.TIME))));

  private static final List<Parser> DOCUMENTS =
      List.of(
          new Parser(
              "--b\r\nContent-Disposition: form-data; name=\"key\"\r\n\r\nk\r\n--b\r\nContent-Disposition: form-data; name=file\r\n\r\nbytes\r\n--b--",
              text ->
                  isAccepted(
                      () ->
                          Form.read(
                                  "multipart/form-data; boundary=b",
                                  new ByteArrayInputStream(text.getBytes(ISO_8859_1)))
                              .file()
                              .readAllBytes())),
          new Parser(
              "<LifecycleConfiguration><Rule><Status>Enabled</Status><Filter><Prefix>a&amp;</Prefix></Filter><Expiration><Days>1</Days></Expiration></Rule></LifecycleConfiguration>",
              text -> isAccepted(() -> Lifecycle.normalize(text))));

  @FuzzTest(maxDuration = "15s")
  void chunksAreUnderstoodOrRefused(byte[] input) {
    feed(CHUNKS, input);
  }

  @FuzzTest(maxDuration = "15s")
  void signaturesAreUnderstoodOrRefused(byte[] input) {
    feed(SIGNATURES, input);
  }

  @FuzzTest(maxDuration = "15s")
  void rangesAreUnderstoodOrRefused(byte[] input) {
    feed(RANGES, input);
  }

  @FuzzTest(maxDuration = "15s")
  void policiesAreUnderstoodOrRefused(byte[] input) {
    feed(POLICIES, input);
  }

  @FuzzTest(maxDuration = "15s")
  void documentsAreUnderstoodOrRefused(byte[] input) {
    feed(DOCUMENTS, input);
  }

  /** The first byte picks a parser; the rest is its input, or is laid over its valid one. */
  private static void feed(List<Parser> parsers, byte[] input) {
    if (input.length > 2) {
      Parser parser = parsers.get((input[0] & 0x7F) % parsers.size());
      String text = new String(input, 3, input.length - 3, ISO_8859_1);
      int at = ((input[1] & 0xFF) << 2 | (input[2] & 3)) % parser.valid.length();
      parser.check.accept(
          input[0] < 0
              ? text
              : new StringBuilder(parser.valid)
                  .replace(at, at + (input[2] & 0xFF) / 4, text)
                  .toString());
    }
  }

  @Test
  void damagedInputIsUnderstoodOrRefused() {
    Random random = new Random(9);
    for (int i = 0; i < 1000; i++) {
      byte[] input = new byte[3 + random.nextInt(4)];
      random.nextBytes(input);
      input[0] &= 0x7F;
      input[2] &= 0x0F;
      List.of(CHUNKS, SIGNATURES, RANGES, POLICIES, DOCUMENTS)
          .forEach(parsers -> feed(parsers, input));
    }
  }

  /** Netty lets no control character into a header. */
  private static void authorization(String text) {
    String value = text.replaceAll("\\p{Cntrl}", "").strip();
    isAccepted(
        () ->
            Examples.authenticate(
                Examples.TIME, "GET", "/test.txt", Examples.get().set("Authorization", value)));
  }

  private static void range(String text) {
    isAccepted(() -> assertWithin(ByteRange.parse(text, 100)));
    isAccepted(() -> assertWithin(ByteRange.parseCopy(text, 100)));
  }

  private static void assertWithin(ByteRange range) {
    assertThat(
            range == null
                || (range.offset() >= 0
                    && range.length() > 0
                    && range.offset() + range.length() <= 100))
        .isTrue();
  }

  private static void judge(Policy policy) {
    policy.isPublic();
    policy.judge("u", "s3:GetObject", "b/10.1.1.1/k", key -> List.of("10.1.1.1"));
  }
}
