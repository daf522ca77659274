package io.lazuli.s3.auth;

import static io.lazuli.s3.error.S3Error.ACCESS_DENIED;
import static io.lazuli.s3.error.S3Error.INVALID_POLICY_DOCUMENT;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.s3.checksum.Hashes;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.Json;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** What the signer of a browser's form allows: until when, which fields, and how large a file. */
public record FormPolicy(long minBytes, long maxBytes) {
  public static final FormPolicy ANY = new FormPolicy(0, Long.MAX_VALUE);

  /**
   * The fields that need no condition, beside those that start with x-ignore- or x-amz-checksum-.
   */
  private static final Set<String> EXEMPT =
      Set.of("policy", "signature", "awsaccesskeyid", "x-amz-signature");

  /** Checks the fields, whose names are in lower case, and gives the limits for the file. */
  public static FormPolicy check(String encoded, Map<String, String> fields, Instant now) {
    String text = new String(Hashes.fromBase64(encoded.replaceAll("\\s", "")), UTF_8);
    JsonNode policy = Json.parseObject(text, INVALID_POLICY_DOCUMENT);
    Instant expiration =
        present(
            Dates.parseIso(policy.path("expiration").asText()),
            INVALID_POLICY_DOCUMENT,
            "The policy needs an expiration in ISO 8601.");
    valid(policy.path("conditions").isArray(), "The policy needs a list of conditions.");
    require(
        now.isBefore(expiration), ACCESS_DENIED, "Invalid according to Policy: Policy expired.");
    Set<String> uncovered = new TreeSet<>(fields.keySet());
    FormPolicy limits = ANY;
    for (JsonNode condition : policy.get("conditions")) {
      if (condition.isObject()) {
        valid(!condition.isEmpty(), "A condition is empty.");
        condition
            .properties()
            .forEach(test -> uncovered.remove(match("eq", test.getKey(), test.getValue(), fields)));
        continue;
      }
      valid(
          condition.isArray() && condition.size() == 3,
          "A condition must be an object, or a list of three.");
      String operator = condition.get(0).asText().toLowerCase(Locale.ROOT);
      if (operator.equals("content-length-range")) {
        limits =
            new FormPolicy(
                Math.max(limits.minBytes, length(condition.get(1))),
                Math.min(limits.maxBytes, length(condition.get(2))));
      } else {
        valid(condition.get(1).asText().startsWith("$"), "A condition's field must start with $.");
        uncovered.remove(
            match(operator, condition.get(1).asText().substring(1), condition.get(2), fields));
      }
    }
    uncovered.removeIf(
        name ->
            EXEMPT.contains(name)
                || name.startsWith("x-ignore-")
                || name.startsWith("x-amz-checksum-"));
    require(
        uncovered.isEmpty(),
        ACCESS_DENIED,
        "Invalid according to Policy: Extra input fields: " + String.join(", ", uncovered));
    return limits;
  }

  /** Gives the name of the field that has met the condition. */
  private static String match(
      String operator, String field, JsonNode wanted, Map<String, String> fields) {
    valid(
        wanted.isValueNode() && (operator.equals("eq") || operator.equals("starts-with")),
        "A condition must be eq or starts-with a value.");
    String name = field.toLowerCase(Locale.ROOT);
    String actual = fields.getOrDefault(name, "");
    // A browser acts on the last type of a list, so each must meet the condition.
    List<String> values =
        name.equals("content-type") && !operator.equals("eq")
            ? List.of(actual.split(",\\s?", -1))
            : List.of(actual);
    boolean holds =
        values.stream()
            .allMatch(
                value ->
                    operator.equals("eq")
                        ? value.equals(wanted.asText())
                        : value.startsWith(wanted.asText()));
    require(
        holds,
        ACCESS_DENIED,
        "Invalid according to Policy: Policy Condition failed for " + name + ".");
    return name;
  }

  private static long length(JsonNode bound) {
    valid(
        bound.asText().matches("\\d{1,18}"), "The bounds of content-length-range must be lengths.");
    return Long.parseLong(bound.asText());
  }

  private static void valid(boolean condition, String message) {
    require(condition, INVALID_POLICY_DOCUMENT, message);
  }
}
