package io.lazuli.s3.access;

import static io.lazuli.s3.error.S3Error.MALFORMED_POLICY;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.text.Dates;
import io.netty.util.NetUtil;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One test of a policy's statement: an operator, a key, and values of which any may match. */
final class Condition {
  private static final String FOR_ALL = "ForAllValues:";
  private static final String FOR_ANY = "ForAnyValue:";
  private static final String IF_EXISTS = "IfExists";
  private static final int MAX_NUMBER_LENGTH = 40;
  private static final Set<String> KEYS_OF_IDENTITY =
      Set.of("aws:userid", "aws:username", "aws:principalarn", "aws:principalaccount");

  private final String key;
  private final List<String> values;
  private final String operator;
  private final boolean isNegated;
  private final boolean needsAll;
  private final boolean holdsIfAbsent;
  private final List<BiPredicate<String, Facts>> tests;

  Condition(String name, String key, List<String> values) {
    this.key = key;
    this.values = values;
    boolean forAll = name.startsWith(FOR_ALL);
    boolean forAny = name.startsWith(FOR_ANY);
    String base = forAll || forAny ? name.substring(name.indexOf(':') + 1) : name;
    boolean ifExists = base.endsWith(IF_EXISTS);
    base = ifExists ? base.substring(0, base.length() - IF_EXISTS.length()) : base;
    isNegated = base.matches("(String|Arn|Numeric|Date)Not(Equals|Like).*|NotIpAddress");
    operator = isNegated ? base.replaceFirst("Not", "") : base;
    needsAll = forAll || (isNegated && !forAny);
    holdsIfAbsent = operator.equals("Null") ? values.contains("true") : ifExists || needsAll;
    tests = values.stream().map(value -> test(operator, value)).toList();
  }

  boolean holds(Facts facts) {
    List<String> actual = facts.valuesOf(key);
    if (actual.isEmpty()) {
      return holdsIfAbsent;
    }
    Predicate<String> passes =
        value -> isNegated != tests.stream().anyMatch(test -> test.test(value, facts));
    return needsAll ? actual.stream().allMatch(passes) : actual.stream().anyMatch(passes);
  }

  /** Whether only known users or networks can meet it, so that its statement is not public. */
  boolean excludesThePublic() {
    if (isNegated || holdsIfAbsent) {
      return false;
    }
    if (operator.equals("IpAddress") && key.equalsIgnoreCase("aws:SourceIp")) {
      return values.stream().allMatch(value -> prefixBits(value) >= (value.contains(":") ? 32 : 8));
    }
    return (operator.startsWith("String") || operator.startsWith("Arn"))
        && KEYS_OF_IDENTITY.contains(key.toLowerCase(Locale.ROOT))
        && values.stream().allMatch(value -> new Template(value).isFixed());
  }

  private static BiPredicate<String, Facts> test(String operator, String value) {
    Template template = new Template(value);
    return switch (operator) {
      case "StringEquals" -> (actual, facts) -> actual.equals(template.expand(facts));
      case "StringEqualsIgnoreCase", "Bool" ->
          (actual, facts) -> actual.equalsIgnoreCase(template.expand(facts));
      case "StringLike", "ArnLike", "ArnEquals" -> template::matches;
      case "Null" -> (actual, facts) -> value.equals("false");
      case "IpAddress" -> inNetwork(value);
      default -> {
        if (operator.startsWith("Numeric")) {
          yield ordered(operator.substring("Numeric".length()), value, Condition::number);
        }
        require(
            operator.startsWith("Date"),
            MALFORMED_POLICY,
            "There is no operator " + operator + ".");
        yield ordered(operator.substring("Date".length()), value, Condition::time);
      }
    };
  }

  private static BiPredicate<String, Facts> ordered(
      String relation, String value, Function<String, @Nullable BigDecimal> parser) {
    IntPredicate wanted =
        switch (relation) {
          case "Equals" -> order -> order == 0;
          case "LessThan" -> order -> order < 0;
          case "LessThanEquals" -> order -> order <= 0;
          case "GreaterThan" -> order -> order > 0;
          case "GreaterThanEquals" -> order -> order >= 0;
          default ->
              throw new S3Exception(MALFORMED_POLICY, "There is no comparison " + relation + ".");
        };
    BigDecimal bound =
        present(
            parser.apply(value),
            MALFORMED_POLICY,
            "Cannot compare with " + value + "; write it as 1200, or as 2030-01-31T12:00:00Z.");
    return (actual, facts) -> {
      BigDecimal parsed = parser.apply(actual);
      return parsed != null && wanted.test(parsed.compareTo(bound));
    };
  }

  private static @Nullable BigDecimal number(String text) {
    return text.length() <= MAX_NUMBER_LENGTH && text.matches("[-+]?\\d+(\\.\\d+)?")
        ? new BigDecimal(text)
        : null;
  }

  private static @Nullable BigDecimal time(String text) {
    Instant time = Dates.parseIso(text);
    return time == null ? number(text) : BigDecimal.valueOf(time.getEpochSecond());
  }

  private static BiPredicate<String, Facts> inNetwork(String network) {
    byte[] base =
        present(
            NetUtil.createByteArrayFromIpAddressString(network.split("/", 2)[0]),
            MALFORMED_POLICY,
            network + " is not an IP network.");
    int bits = Math.min(prefixBits(network), Byte.SIZE * base.length);
    return (actual, facts) -> {
      byte[] address = NetUtil.createByteArrayFromIpAddressString(actual);
      return address != null
          && address.length == base.length
          && IntStream.range(0, bits)
              .allMatch(bit -> ((address[bit / 8] ^ base[bit / 8]) & (0x80 >> (bit % 8))) == 0);
    };
  }

  private static int prefixBits(String network) {
    String[] halves = network.split("/", 2);
    require(
        halves.length == 1 || halves[1].matches("\\d{1,3}"),
        MALFORMED_POLICY,
        network + " is not an IP network.");
    return halves.length == 1 ? Integer.MAX_VALUE : Integer.parseInt(halves[1]);
  }
}
