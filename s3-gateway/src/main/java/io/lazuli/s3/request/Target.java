package io.lazuli.s3.request;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_URI;
import static io.lazuli.s3.error.S3Error.KEY_TOO_LONG;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.text.Percent;
import io.netty.buffer.ByteBufUtil;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The parsed target of a request.
 *
 * @param rawPath as it was sent
 * @param bucket empty in a request to the service
 * @param key empty in a request to a bucket
 * @param isVirtualHost whether the host names the bucket, and the path only the key
 */
public record Target(
    String rawPath,
    String bucket,
    String key,
    boolean isVirtualHost,
    List<Map.Entry<String, String>> query) {
  public static final int MAX_KEY_BYTES = 1024;

  /** Takes the names under which {@code BUCKET.NAME} is a virtual host, in lower case. */
  public static Target parse(String uri, @Nullable String host, List<String> domains) {
    String[] halves = withoutAuthority(uri).split("\\?", 2);
    require(halves[0].startsWith("/"), INVALID_URI, "Couldn't parse the specified URI.");
    List<Map.Entry<String, String>> query =
        halves.length > 1 ? Percent.decodeQuery(halves[1]) : List.of();
    String path = Percent.decode(halves[0].substring(1));
    String hosted = host == null ? null : bucketOfHost(host, domains);
    if (hosted != null) {
      return new Target(halves[0], hosted, checkKey(path), true, query);
    }
    String[] names = path.split("/", 2);
    require(!names[0].isEmpty() || path.isEmpty(), INVALID_URI, "The path names no bucket.");
    return new Target(
        halves[0], names[0], names.length > 1 ? checkKey(names[1]) : "", false, query);
  }

  public static String checkKey(String key) {
    require(
        ByteBufUtil.utf8Bytes(key) <= MAX_KEY_BYTES,
        KEY_TOO_LONG,
        "A key has 1,024 bytes at most.");
    return key;
  }

  private static String withoutAuthority(String uri) {
    if (!uri.startsWith("http://") && !uri.startsWith("https://")) {
      return uri;
    }
    int path = uri.indexOf('/', "https://".length());
    return path < 0 ? "/" : uri.substring(path);
  }

  private static @Nullable String bucketOfHost(String host, List<String> domains) {
    int port = host.lastIndexOf(':');
    String name = (port < 0 ? host : host.substring(0, port)).toLowerCase(Locale.ROOT);
    if (domains.contains(name)) {
      return null;
    }
    String shortest = null;
    for (String domain : domains) {
      int dot = name.length() - domain.length() - 1;
      if (dot > 0
          && name.charAt(dot) == '.'
          && name.endsWith(domain)
          && (shortest == null || dot < shortest.length())) {
        shortest = name.substring(0, dot);
      }
    }
    return shortest;
  }

  /** The first value of a query parameter, or null. */
  public @Nullable String get(String parameter) {
    for (Map.Entry<String, String> pair : query) {
      if (pair.getKey().equals(parameter)) {
        return pair.getValue();
      }
    }
    return null;
  }

  public String getOrEmpty(String parameter) {
    return requireNonNullElse(get(parameter), "");
  }

  public boolean has(String parameter) {
    return get(parameter) != null;
  }

  /** A parameter that counts something. */
  public int count(String parameter, int fallback) {
    return count(parameter, get(parameter), fallback);
  }

  public static int count(String name, @Nullable String text, int fallback) {
    if (text == null || text.isEmpty()) {
      return fallback;
    }
    try {
      int value = Integer.parseInt(text);
      require(value >= 0, INVALID_ARGUMENT, name + " must not be negative.");
      return value;
    } catch (NumberFormatException e) {
      throw new S3Exception(INVALID_ARGUMENT, name + " is not an integer, or is out of range.");
    }
  }
}
