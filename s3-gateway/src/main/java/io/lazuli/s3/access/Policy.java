package io.lazuli.s3.access;

import static io.lazuli.s3.error.S3Error.MALFORMED_POLICY;
import static io.lazuli.s3.error.S3Exception.require;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.s3.text.Json;
import io.lazuli.s3.text.Wildcard;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A bucket policy. A denial by any statement outweighs every allowance. */
public final class Policy {
  /** What a policy says of a request. */
  public enum Verdict {
    ALLOW,
    DENY,
    SILENT
  }

  public static final Policy NONE = new Policy(List.of());
  public static final String ARN_PREFIX = "arn:aws:s3:::";

  private static final String EVERYONE = "*";
  private static final Pattern USER_ARN =
      Pattern.compile("arn:aws:iam::([^:]*):(?:root|user/(.+))");
  private static final Set<String> STATEMENT_FIELDS =
      Set.of(
          "Sid",
          "Effect",
          "Principal",
          "NotPrincipal",
          "Action",
          "NotAction",
          "Resource",
          "NotResource",
          "Condition");

  /** The values of a field such as Action, or of its opposite NotAction. */
  private record Choice(List<String> values, boolean isNegated) {
    boolean covers(Predicate<String> matches) {
      return isNegated != values.stream().anyMatch(matches);
    }
  }

  private record Statement(
      boolean allows,
      Choice principals,
      Choice actions,
      Choice resources,
      List<Condition> conditions) {
    boolean applies(@Nullable String user, String action, String resource, Facts facts) {
      return principals.covers(who -> who.equals(EVERYONE) || who.equals(user))
          && actions.covers(pattern -> Wildcard.matches(pattern, action))
          && resources.covers(pattern -> new Template(pattern).matches(resource, facts))
          && conditions.stream().allMatch(condition -> condition.holds(facts));
    }

    boolean isPublic() {
      return allows
          && principals.values.contains(EVERYONE)
          && conditions.stream().noneMatch(Condition::excludesThePublic);
    }
  }

  private final List<Statement> statements;

  private Policy(List<Statement> statements) {
    this.statements = statements;
  }

  public static Policy parse(String document) {
    JsonNode root = Json.parseObject(document, MALFORMED_POLICY);
    allowOnly(root, Set.of("Version", "Id", "Statement"));
    check(
        !root.has("Version")
            || Set.of("2012-10-17", "2008-10-17").contains(root.get("Version").asText()),
        "The policy's Version must be 2012-10-17 or 2008-10-17.");
    List<Statement> statements =
        items(root.path("Statement")).stream().map(Policy::statement).toList();
    check(!statements.isEmpty(), "The policy has no Statement.");
    return new Policy(statements);
  }

  /** Takes null for the anonymous user, and a resource as {@code BUCKET} or {@code BUCKET/KEY}. */
  public Verdict judge(@Nullable String user, String action, String resource, Facts facts) {
    Verdict verdict = Verdict.SILENT;
    for (Statement statement : statements) {
      if (statement.applies(user, action.toLowerCase(Locale.ROOT), ARN_PREFIX + resource, facts)) {
        if (!statement.allows) {
          return Verdict.DENY;
        }
        verdict = Verdict.ALLOW;
      }
    }
    return verdict;
  }

  public boolean isPublic() {
    return statements.stream().anyMatch(Statement::isPublic);
  }

  private static Statement statement(JsonNode node) {
    allowOnly(node, STATEMENT_FIELDS);
    String effect = node.path("Effect").asText();
    check(effect.equals("Allow") || effect.equals("Deny"), "Effect must be Allow or Deny.");
    Choice principals = choice(node, "Principal", Policy::principals);
    check(effect.equals("Deny") || !principals.isNegated, "NotPrincipal can only deny.");
    return new Statement(
        effect.equals("Allow"),
        principals,
        choice(node, "Action", field -> texts(field).stream().map(Policy::action).toList()),
        choice(node, "Resource", field -> texts(field).stream().map(Policy::resource).toList()),
        conditions(node.path("Condition")));
  }

  private static Choice choice(
      JsonNode node, String field, Function<JsonNode, List<String>> parser) {
    boolean isNegated = node.has("Not" + field);
    check(
        node.has(field) != isNegated,
        "A statement needs either " + field + " or Not" + field + ".");
    return new Choice(parser.apply(node.get(isNegated ? "Not" + field : field)), isNegated);
  }

  private static List<String> principals(JsonNode field) {
    if (field.asText().equals(EVERYONE)) {
      return List.of(EVERYONE);
    }
    allowOnly(field, Set.of("AWS", "CanonicalUser"));
    check(!field.isEmpty(), "A Principal names nobody.");
    return field.valueStream().flatMap(names -> texts(names).stream()).map(Policy::userId).toList();
  }

  /** Each user is an account of its own; radosgw's {@code tenant$user} is kept as a user's id. */
  private static String userId(String principal) {
    Matcher arn = USER_ARN.matcher(principal);
    if (!arn.matches()) {
      check(!principal.startsWith("arn:"), principal + " is not a user.");
      return principal;
    }
    check(!principal.contains(EVERYONE), "A Principal's ARN cannot hold a wildcard.");
    if (arn.group(2) == null) {
      return arn.group(1);
    }
    return arn.group(1).isEmpty() ? arn.group(2) : arn.group(1) + "$" + arn.group(2);
  }

  private static String action(String name) {
    String action = name.toLowerCase(Locale.ROOT);
    check(action.equals("*") || action.startsWith("s3:"), name + " is not an action of S3.");
    return action;
  }

  private static String resource(String arn) {
    check(
        arn.equals("*") || arn.startsWith(ARN_PREFIX),
        "A Resource starts with " + ARN_PREFIX + ".");
    return arn;
  }

  private static List<Condition> conditions(JsonNode field) {
    check(field.isMissingNode() || field.isObject(), "A Condition must be an object.");
    List<Condition> conditions = new ArrayList<>();
    for (Map.Entry<String, JsonNode> operator : field.properties()) {
      check(operator.getValue().isObject(), "A condition's operator needs keys and values.");
      for (Map.Entry<String, JsonNode> test : operator.getValue().properties()) {
        conditions.add(new Condition(operator.getKey(), test.getKey(), texts(test.getValue())));
      }
    }
    return conditions;
  }

  private static List<JsonNode> items(JsonNode field) {
    return field.isArray() ? field.valueStream().toList() : List.of(field);
  }

  private static List<String> texts(JsonNode field) {
    List<JsonNode> items = items(field);
    check(
        !items.isEmpty() && items.stream().allMatch(item -> item.isValueNode() && !item.isNull()),
        "Expected a value or a list of values.");
    return items.stream().map(JsonNode::asText).toList();
  }

  private static void allowOnly(JsonNode node, Set<String> fields) {
    check(node.isObject(), "Expected an object with some of " + new TreeSet<>(fields) + ".");
    node.fieldNames()
        .forEachRemaining(name -> check(fields.contains(name), "Unknown field " + name + "."));
  }

  private static void check(boolean condition, String message) {
    require(condition, MALFORMED_POLICY, message);
  }
}
