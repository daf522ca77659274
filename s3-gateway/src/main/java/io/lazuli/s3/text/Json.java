package io.lazuli.s3.text;

import static io.lazuli.s3.error.S3Exception.require;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.s3.error.S3Error;
import io.lazuli.s3.error.S3Exception;

/** Reads policies. A repeated name is refused, since readers differ on which one counts. */
public final class Json {
  private static final ObjectMapper MAPPER =
      new ObjectMapper(
              JsonFactory.builder()
                  .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                  .streamReadConstraints(
                      StreamReadConstraints.builder().maxNestingDepth(16).build())
                  .build())
          .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

  private Json() {}

  /** Parses a JSON object, or fails with this error. */
  public static JsonNode parseObject(String text, S3Error error) {
    try {
      JsonNode root = MAPPER.readTree(text);
      require(root.isObject(), error, "A policy must be a JSON object.");
      return root;
    } catch (JacksonException e) {
      JsonLocation at = e.getLocation();
      String place =
          at == null ? "" : " at line " + at.getLineNr() + ", column " + at.getColumnNr();
      throw new S3Exception(
          error, "The policy is not valid JSON" + place + ": " + e.getOriginalMessage());
    }
  }
}
