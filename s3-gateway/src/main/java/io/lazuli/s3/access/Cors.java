package io.lazuli.s3.access;

import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Error.MALFORMED_XML;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.text.HeaderText;
import io.lazuli.s3.text.Wildcard;
import io.lazuli.s3.text.XmlNode;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which web pages may call a bucket. */
public record Cors(List<Cors.Rule> rules) {
  public static final Cors NONE = new Cors(List.of());
  public static final String ROOT = "CORSConfiguration";

  private static final int MAX_RULES = 100;
  private static final Set<String> METHODS = Set.of("GET", "PUT", "HEAD", "POST", "DELETE");

  /** One rule. An origin or header may hold one star. */
  public record Rule(
      List<String> origins,
      List<String> methods,
      List<String> headers,
      List<String> exposed,
      @Nullable Long maxAgeSeconds) {}

  public static Cors parse(String document) {
    List<XmlNode> rules = XmlNode.parse(document, ROOT).allowOnly("CORSRule").children();
    require(
        !rules.isEmpty() && rules.size() <= MAX_RULES, MALFORMED_XML, "CORS needs 1 to 100 rules.");
    return new Cors(rules.stream().map(Cors::parseRule).toList());
  }

  private static Rule parseRule(XmlNode node) {
    Rule rule =
        new Rule(
            node.texts("AllowedOrigin"),
            node.texts("AllowedMethod"),
            node.texts("AllowedHeader"),
            node.texts("ExposeHeader").stream().map(HeaderText::name).toList(),
            node.numberOf("MaxAgeSeconds"));
    require(
        !rule.origins.isEmpty() && !rule.methods.isEmpty(),
        MALFORMED_XML,
        "A CORS rule needs an origin and a method.");
    require(
        METHODS.containsAll(rule.methods),
        INVALID_REQUEST,
        "A CORS rule names an unsupported method.");
    require(
        Stream.concat(rule.origins.stream(), rule.headers.stream())
            .allMatch(pattern -> pattern.indexOf('*') == pattern.lastIndexOf('*')),
        INVALID_REQUEST,
        "A CORS origin or header cannot have more than one wildcard.");
    return rule;
  }

  /** Adds the headers of the first rule that allows the request, and tells whether one does. */
  public boolean answer(String origin, String method, List<String> headers, HttpHeaders response) {
    for (Rule rule : rules) {
      if (rule.methods.contains(method)
          && anyMatches(rule.origins, origin)
          && headers.stream().allMatch(header -> anyMatches(rule.headers, header))) {
        describe(rule, origin, headers, response);
        return true;
      }
    }
    return false;
  }

  private static void describe(
      Rule rule, String origin, List<String> headers, HttpHeaders response) {
    boolean isForAll = rule.origins.contains("*");
    response.set("Access-Control-Allow-Origin", isForAll ? "*" : origin);
    response.set("Access-Control-Allow-Methods", String.join(", ", rule.methods));
    response.set("Vary", "Origin, Access-Control-Request-Headers, Access-Control-Request-Method");
    if (!isForAll) {
      response.set("Access-Control-Allow-Credentials", "true");
    }
    if (!headers.isEmpty()) {
      response.set("Access-Control-Allow-Headers", String.join(", ", headers));
    }
    if (!rule.exposed.isEmpty()) {
      response.set("Access-Control-Expose-Headers", String.join(", ", rule.exposed));
    }
    if (rule.maxAgeSeconds != null) {
      response.set("Access-Control-Max-Age", rule.maxAgeSeconds.toString());
    }
  }

  private static boolean anyMatches(List<String> patterns, String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    return patterns.stream()
        .anyMatch(pattern -> Wildcard.matches(pattern.toLowerCase(Locale.ROOT), lower));
  }
}
