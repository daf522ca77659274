package io.lazuli.s3.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.s3.request.Target;
import io.lazuli.s3.text.Percent;
import io.netty.handler.codec.http.HttpHeaders;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The texts that are signed, built as Amazon specifies. Each character stands for a byte. */
final class Canonical {
  /**
   * The parameters that Signature V2 covers. All that choose an operation must be among them, or a
   * URL signed for one operation would serve for another.
   */
  private static final Set<String> SUBRESOURCES =
      Set.of(
          "accelerate",
          "acl",
          "analytics",
          "attributes",
          "cors",
          "delete",
          "inventory",
          "lifecycle",
          "location",
          "logging",
          "metrics",
          "notification",
          "object-lock",
          "ownershipControls",
          "partNumber",
          "policy",
          "policyStatus",
          "publicAccessBlock",
          "replication",
          "requestPayment",
          "restore",
          "select",
          "select-type",
          "tagging",
          "torrent",
          "uploadId",
          "uploads",
          "versionId",
          "versioning",
          "versions",
          "website");

  private static final Pattern SPACES = Pattern.compile("\\s+");

  private Canonical() {}

  static String v4(
      String method,
      String path,
      Target target,
      HttpHeaders headers,
      List<String> signed,
      String payloadHash) {
    StringBuilder out =
        new StringBuilder(512).append(method).append('\n').append(path).append('\n');
    if (!target.query().isEmpty()) {
      out.append(
          target.query().stream()
              .filter(pair -> !pair.getKey().equals("X-Amz-Signature"))
              .map(
                  pair -> Map.entry(Percent.encode(pair.getKey()), Percent.encode(pair.getValue())))
              .sorted(
                  Map.Entry.<String, String>comparingByKey()
                      .thenComparing(Map.Entry.comparingByValue()))
              .map(pair -> pair.getKey() + "=" + pair.getValue())
              .collect(Collectors.joining("&")));
    }
    out.append('\n');
    for (String name : signed) {
      String value = String.join(",", headers.getAll(name));
      boolean hasRuns = value.contains("  ") || value.indexOf('\t') >= 0;
      out.append(name)
          .append(':')
          .append(hasRuns ? SPACES.matcher(value).replaceAll(" ") : value)
          .append('\n');
    }
    return out.append('\n')
        .append(String.join(";", signed))
        .append('\n')
        .append(payloadHash)
        .toString();
  }

  /** The path as a signer encodes it, whichever characters the sender left plain. */
  static String path(Target target) {
    return Percent.encodePath(Percent.decode(target.rawPath()));
  }

  static String v2(String method, String path, Target target, HttpHeaders headers, String date) {
    StringBuilder out = new StringBuilder(method).append('\n');
    out.append(headers.get("content-md5", ""))
        .append('\n')
        .append(headers.get("content-type", ""))
        .append('\n');
    out.append(date).append('\n');
    for (String name : amazonHeaders(headers)) {
      out.append(name).append(':').append(String.join(",", headers.getAll(name))).append('\n');
    }
    out.append(target.isVirtualHost() ? "/" + target.bucket() : "").append(path);
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    target.query().stream()
        .filter(
            pair -> SUBRESOURCES.contains(pair.getKey()) || pair.getKey().startsWith("response-"))
        .sorted(Map.Entry.comparingByKey())
        .forEach(
            pair ->
                query.add(
                    pair.getValue().isEmpty()
                        ? pair.getKey()
                        : pair.getKey() + "=" + pair.getValue()));
    return out.append(new String(query.toString().getBytes(UTF_8), ISO_8859_1)).toString();
  }

  /** The names of the x-amz- headers, in lower case and in order. */
  static Set<String> amazonHeaders(HttpHeaders headers) {
    Set<String> names = new TreeSet<>();
    for (Map.Entry<String, String> header : headers) {
      if (header.getKey().regionMatches(true, 0, "x-amz-", 0, "x-amz-".length())) {
        names.add(header.getKey().toLowerCase(Locale.ROOT));
      }
    }
    return names;
  }
}
