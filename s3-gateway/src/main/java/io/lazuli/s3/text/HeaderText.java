package io.lazuli.s3.text;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Exception.require;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpHeaderValidationUtil;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts text that came from a query, a form or a document into a header. */
public final class HeaderText {
  private HeaderText() {}

  /** The text's UTF-8 bytes, one character for each. A control character is refused. */
  public static String of(String text) {
    require(
        text.chars().noneMatch(c -> (c < ' ' && c != '\t') || c == 0x7F),
        INVALID_ARGUMENT,
        "A header's value cannot hold control characters.");
    return new String(text.strip().getBytes(UTF_8), ISO_8859_1);
  }

  /** The name, unless a header cannot have it. */
  public static String name(String name) {
    require(
        !name.isEmpty()
            && HttpHeaderValidationUtil.validateToken(name) < 0
            && name.chars().allMatch(c -> c < 0x7F),
        INVALID_ARGUMENT,
        "A header cannot have the name " + name + ".");
    return name;
  }

  /** The items of a comma-separated value; none if it is null. */
  public static List<String> items(@Nullable String value) {
    return value == null
        ? List.of()
        : Stream.of(value.split(",", -1)).map(String::strip).filter(s -> !s.isEmpty()).toList();
  }
}
