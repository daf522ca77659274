package io.lazuli.s3.request;

import static io.lazuli.s3.error.S3Error.NO_SUCH_KEY;
import static io.lazuli.s3.error.S3Error.PRECONDITION_FAILED;
import static io.lazuli.s3.error.S3Exception.present;
import static io.lazuli.s3.error.S3Exception.require;

import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.HeaderText;
import io.netty.handler.codec.http.HttpHeaders;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/** The conditions of a request, in the order of precedence that RFC 9110 gives them. */
public record Preconditions(
    @Nullable String ifMatch,
    @Nullable String ifNoneMatch,
    @Nullable Instant ifModifiedSince,
    @Nullable Instant ifUnmodifiedSince) {
  public static final Preconditions NONE = new Preconditions(null, null, null, null);

  public static Preconditions of(HttpHeaders headers) {
    return of(headers, "");
  }

  /** Those on the source of a copy. */
  public static Preconditions ofCopySource(HttpHeaders headers) {
    return of(headers, "x-amz-copy-source-");
  }

  private static Preconditions of(HttpHeaders headers, String prefix) {
    return new Preconditions(
        headers.get(prefix + "if-match"),
        headers.get(prefix + "if-none-match"),
        Dates.parseHttp(headers.get(prefix + "if-modified-since")),
        Dates.parseHttp(headers.get(prefix + "if-unmodified-since")));
  }

  /**
   * Whether a read should go ahead, or else be told that its copy is current.
   *
   * @throws S3Exception if it must fail
   */
  public boolean wantsContent(String etag, Instant modified) {
    Instant second = modified.truncatedTo(ChronoUnit.SECONDS);
    holds(
        ifMatch != null
            ? matches(ifMatch, etag)
            : ifUnmodifiedSince == null || !second.isAfter(ifUnmodifiedSince));
    return ifNoneMatch != null
        ? !matches(ifNoneMatch, etag)
        : ifModifiedSince == null || second.isAfter(ifModifiedSince);
  }

  public boolean restrictsWrites() {
    return ifMatch != null || ifNoneMatch != null;
  }

  /** Takes the entity tag of the object to be replaced, or null if there is none. */
  public void checkWrite(@Nullable String etag) {
    if (ifMatch != null) {
      holds(matches(ifMatch, present(etag, NO_SUCH_KEY, "The specified key does not exist.")));
    }
    holds(ifNoneMatch == null || etag == null || !matches(ifNoneMatch, etag));
  }

  public static void holds(boolean condition) {
    require(condition, PRECONDITION_FAILED, "At least one of the preconditions did not hold.");
  }

  /** Whether a list of entity tags, or a star, covers this one. */
  public static boolean matches(String list, String etag) {
    return HeaderText.items(list).stream()
        .anyMatch(item -> item.equals("*") || unquote(item).equals(etag));
  }

  public static String unquote(String etag) {
    return etag.strip().replace("\"", "");
  }
}
