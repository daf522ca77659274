package io.lazuli.s3.auth;

import static io.lazuli.s3.error.S3Error.ACCESS_DENIED;
import static io.lazuli.s3.error.S3Error.AUTHORIZATION_HEADER_MALFORMED;
import static io.lazuli.s3.error.S3Error.AUTHORIZATION_QUERY_PARAMETERS_ERROR;
import static io.lazuli.s3.error.S3Error.INVALID_ACCESS_KEY_ID;
import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Error.REQUEST_TIME_TOO_SKEWED;
import static io.lazuli.s3.error.S3Error.USER_SUSPENDED;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.s3.catalog.User;
import io.lazuli.s3.checksum.Hashes;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.request.Target;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.HeaderText;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Checks a request's signature, in whichever of the six ways it is given. Thread-safe. */
public final class Authenticator {
  static final String CONTENT_SHA256 = "x-amz-content-sha256";
  static final String UNSIGNED_PAYLOAD = "UNSIGNED-PAYLOAD";

  private static final String V2 = "AWS";
  private static final Duration MAX_SKEW = Duration.ofMinutes(15);
  private static final Duration MAX_LIFE_OF_URL = Duration.ofDays(7);
  private static final int MAX_SIGNING_KEYS = 4096;

  /** The parameters of a presigned URL that are not headers in disguise. */
  private static final Set<String> OF_THE_URL =
      Set.of(
          "x-amz-algorithm",
          "x-amz-credential",
          "x-amz-date",
          "x-amz-expires",
          "x-amz-signedheaders",
          "x-amz-signature");

  private record KeyUse(String secret, Scope scope) {}

  private final Map<KeyUse, byte[]> signingKeys = new ConcurrentHashMap<>();
  private final Function<String, Optional<User>> usersByKey;
  private final Clock clock;

  public Authenticator(Function<String, Optional<User>> usersByKey, Clock clock) {
    this.usersByKey = usersByKey;
    this.clock = clock;
  }

  /** Also adds to the headers those that a presigned URL carries as parameters. */
  public Signed authenticate(String method, Target target, HttpHeaders headers) {
    String authorization = headers.get("authorization", "");
    boolean isV4Url = target.has("X-Amz-Algorithm");
    boolean isV2Url = target.has("AWSAccessKeyId");
    require(
        authorization.isEmpty() || !(isV4Url || isV2Url),
        INVALID_ARGUMENT,
        "Only one auth mechanism is allowed.");
    if (isV4Url) {
      return v4InQuery(method, target, headers);
    }
    if (isV2Url) {
      return v2InQuery(method, target, headers);
    }
    if (authorization.startsWith(SignatureChain.ALGORITHM + " ")) {
      return v4InHeader(
          method, target, headers, authorization.substring(SignatureChain.ALGORITHM.length()));
    }
    if (authorization.startsWith(V2 + " ")) {
      return v2InHeader(method, target, headers, authorization.substring(V2.length() + 1));
    }
    require(
        authorization.isEmpty(),
        INVALID_ARGUMENT,
        "The type of the Authorization header is not supported.");
    return Signed.ANONYMOUS;
  }

  /**
   * Checks the signature on the policy of a browser's form, whose field names are in lower case.
   */
  public Signed authenticateForm(Map<String, String> fields) {
    boolean isV4 = fields.containsKey("x-amz-algorithm") || fields.containsKey("x-amz-signature");
    if (!isV4 && !fields.containsKey("awsaccesskeyid") && !fields.containsKey("signature")) {
      return Signed.ANONYMOUS;
    }
    Function<String, String> field =
        name ->
            present(
                fields.get(name), INVALID_ARGUMENT, "A signed form needs the field " + name + ".");
    String policy = field.apply("policy");
    if (!isV4) {
      String signature = field.apply("signature");
      return v2(field.apply("awsaccesskeyid"), List.of(policy), signature, Signed.IN_FORM);
    }
    require(
        field.apply("x-amz-algorithm").equals(SignatureChain.ALGORITHM),
        INVALID_ARGUMENT,
        "The x-amz-algorithm is not supported.");
    Scope scope = Scope.parse(field.apply("x-amz-credential"), INVALID_ARGUMENT);
    User user = user(scope.accessKey());
    String expected =
        Hashes.hex(
            Hashes.hmac(SignatureChain.HMAC, signingKey(user, scope), policy.getBytes(UTF_8)));
    SignatureChain.check(SignatureChain.same(expected, field.apply("x-amz-signature")));
    return new Signed(active(user), SignatureChain.ALGORITHM, Signed.IN_FORM, null);
  }

  /** What Signature V4 states, in a header or a query. */
  private record Claim(
      Scope scope, String timestamp, String signedHeaders, String signature, String payloadHash) {}

  private Signed v4InHeader(String method, Target target, HttpHeaders headers, String parameters) {
    Map<String, String> fields = new HashMap<>();
    for (String parameter : parameters.split(",", -1)) {
      String[] halves = parameter.strip().split("=", 2);
      fields.put(halves[0], halves.length > 1 ? halves[1] : "");
    }
    Function<String, String> field =
        name ->
            present(
                fields.get(name),
                AUTHORIZATION_HEADER_MALFORMED,
                "The Authorization header lacks " + name + ".");
    Scope scope = Scope.parse(field.apply("Credential"), AUTHORIZATION_HEADER_MALFORMED);
    String stated = headers.get("x-amz-date", headers.get("date", ""));
    Instant compact = Dates.parseCompact(stated);
    Instant time = timely(compact != null ? compact : Dates.parseHttp(stated));
    String timestamp = compact != null ? stated : time.toString().replaceAll("[-:]", "");
    require(
        timestamp.startsWith(scope.day()),
        AUTHORIZATION_HEADER_MALFORMED,
        "The Credential's date is not that of the request.");
    String payloadHash =
        present(
            headers.get(CONTENT_SHA256),
            INVALID_REQUEST,
            "Missing required header for this request: " + CONTENT_SHA256);
    return v4(
        method,
        target,
        headers,
        new Claim(
            scope, timestamp, field.apply("SignedHeaders"), field.apply("Signature"), payloadHash),
        Signed.IN_HEADER);
  }

  private Signed v4InQuery(String method, Target target, HttpHeaders headers) {
    Function<String, String> field =
        name ->
            present(
                target.get(name),
                AUTHORIZATION_QUERY_PARAMETERS_ERROR,
                "A presigned URL needs " + name + ".");
    require(
        field.apply("X-Amz-Algorithm").equals(SignatureChain.ALGORITHM),
        AUTHORIZATION_QUERY_PARAMETERS_ERROR,
        "X-Amz-Algorithm only supports AWS4-HMAC-SHA256.");
    Scope scope =
        Scope.parse(field.apply("X-Amz-Credential"), AUTHORIZATION_QUERY_PARAMETERS_ERROR);
    String timestamp = field.apply("X-Amz-Date");
    Instant time =
        present(
            Dates.parseCompact(timestamp),
            AUTHORIZATION_QUERY_PARAMETERS_ERROR,
            "X-Amz-Date must have the form yyyyMMddTHHmmssZ.");
    require(
        timestamp.startsWith(scope.day()),
        AUTHORIZATION_QUERY_PARAMETERS_ERROR,
        "The credential's date is not X-Amz-Date.");
    long life = seconds(field.apply("X-Amz-Expires"));
    require(
        life <= MAX_LIFE_OF_URL.toSeconds(),
        ACCESS_DENIED,
        "X-Amz-Expires must be less than a week.");
    require(
        time.isBefore(clock.instant().plus(MAX_SKEW)), ACCESS_DENIED, "Request is not valid yet");
    unexpired(time.getEpochSecond() + life);
    String payloadHash =
        headers.get(
            CONTENT_SHA256,
            requireNonNullElse(target.get("X-Amz-Content-Sha256"), UNSIGNED_PAYLOAD));
    Claim claim =
        new Claim(
            scope,
            timestamp,
            field.apply("X-Amz-SignedHeaders"),
            field.apply("X-Amz-Signature"),
            payloadHash);
    Signed signed = v4(method, target, headers, claim, Signed.IN_QUERY);
    // SDKs put the checksum of an empty body into URLs that are meant for any body.
    liftHeaders(target, headers, name -> name.startsWith("x-amz-") && !name.contains("-checksum-"));
    return signed;
  }

  private Signed v4(String method, Target target, HttpHeaders headers, Claim claim, String style) {
    User user = user(claim.scope.accessKey());
    List<String> signed = List.of(claim.signedHeaders.split(";", -1));
    Set<String> covered = new HashSet<>(signed);
    require(
        covered.size() == signed.size(), INVALID_ARGUMENT, "SignedHeaders names a header twice.");
    covered.add(CONTENT_SHA256);
    require(
        covered.contains("host") && covered.containsAll(Canonical.amazonHeaders(headers)),
        ACCESS_DENIED,
        "There were headers present in the request which were not signed.");
    SignatureChain chain =
        new SignatureChain(signingKey(user, claim.scope), claim.timestamp, claim.scope);
    Predicate<String> signsPath =
        path ->
            chain.signsRequest(
                Canonical.v4(method, path, target, headers, signed, claim.payloadHash),
                claim.signature);
    SignatureChain.check(
        signsPath.test(target.rawPath()) || signsPath.test(Canonical.path(target)));
    return new Signed(active(user), SignatureChain.ALGORITHM, style, chain);
  }

  private Signed v2InHeader(String method, Target target, HttpHeaders headers, String credential) {
    String[] halves = credential.strip().split(":", 2);
    require(
        halves.length == 2,
        INVALID_ARGUMENT,
        "The Authorization header must have the form AWS KEY:SIGNATURE.");
    String date = headers.get("date", "");
    timely(Dates.parseHttp(headers.get("x-amz-date", date)));
    // Beside x-amz-date, the specification signs an empty Date and boto the one that it sends.
    List<String> dates = headers.contains("x-amz-date") ? List.of("", date) : List.of(date);
    return v2(halves[0], v2Texts(method, target, headers, dates), halves[1], Signed.IN_HEADER);
  }

  private Signed v2InQuery(String method, Target target, HttpHeaders headers) {
    String expires =
        present(target.get("Expires"), ACCESS_DENIED, "A presigned URL needs Expires.");
    unexpired(seconds(expires));
    liftHeaders(
        target,
        headers,
        name ->
            name.startsWith("x-amz-") || name.equals("content-type") || name.equals("content-md5"));
    return v2(
        target.getOrEmpty("AWSAccessKeyId"),
        v2Texts(method, target, headers, List.of(expires)),
        target.getOrEmpty("Signature"),
        Signed.IN_QUERY);
  }

  /** Signers differ on whether a bucket's path ends in a slash. */
  private static List<String> v2Texts(
      String method, Target target, HttpHeaders headers, List<String> dates) {
    String path = target.rawPath();
    List<String> paths =
        target.key().isEmpty() && !path.endsWith("/") ? List.of(path, path + "/") : List.of(path);
    return paths.stream()
        .flatMap(
            each -> dates.stream().map(date -> Canonical.v2(method, each, target, headers, date)))
        .toList();
  }

  private Signed v2(String accessKey, List<String> texts, String signature, String style) {
    User user = user(accessKey);
    byte[] secret = secret(user, accessKey).getBytes(UTF_8);
    SignatureChain.check(
        texts.stream()
            .anyMatch(
                text ->
                    SignatureChain.same(
                        Hashes.base64(Hashes.hmac("HmacSHA1", secret, text.getBytes(ISO_8859_1))),
                        signature)));
    return new Signed(active(user), V2, style, null);
  }

  private static void liftHeaders(Target target, HttpHeaders headers, Predicate<String> isHeader) {
    for (Map.Entry<String, String> pair : target.query()) {
      String name = pair.getKey().toLowerCase(Locale.ROOT);
      if (isHeader.test(name) && !OF_THE_URL.contains(name)) {
        headers.set(HeaderText.name(name), HeaderText.of(pair.getValue()));
      }
    }
  }

  private Instant timely(@Nullable Instant time) {
    if (time == null || time.isBefore(Instant.EPOCH)) {
      throw new S3Exception(
          ACCESS_DENIED, "AWS authentication requires a valid Date or x-amz-date header.");
    }
    require(
        Math.abs(time.getEpochSecond() - clock.instant().getEpochSecond()) <= MAX_SKEW.toSeconds(),
        REQUEST_TIME_TOO_SKEWED,
        "The difference between the request time and the current time is too large.");
    return time;
  }

  private void unexpired(long endSecond) {
    require(clock.instant().getEpochSecond() < endSecond, ACCESS_DENIED, "Request has expired");
  }

  private static long seconds(String text) {
    require(
        text.matches("-?\\d{1,12}"),
        AUTHORIZATION_QUERY_PARAMETERS_ERROR,
        "The URL's expiry is not a number of seconds.");
    return Long.parseLong(text);
  }

  private User user(String accessKey) {
    return usersByKey
        .apply(accessKey)
        .orElseThrow(
            () ->
                new S3Exception(
                    INVALID_ACCESS_KEY_ID,
                    "The access key you provided does not exist in our records."));
  }

  private static User active(User user) {
    require(!user.suspended(), USER_SUSPENDED, "The user is suspended.");
    return user;
  }

  private static String secret(User user, String accessKey) {
    return requireNonNull(user.keys().get(accessKey));
  }

  private byte[] signingKey(User user, Scope scope) {
    if (signingKeys.size() >= MAX_SIGNING_KEYS) {
      signingKeys.clear();
    }
    return signingKeys.computeIfAbsent(
        new KeyUse(secret(user, scope.accessKey()), scope), use -> scope.signingKey(use.secret));
  }
}
