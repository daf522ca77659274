package io.lazuli.s3.request;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_RANGE;
import static io.lazuli.s3.error.S3Exception.require;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Some bytes of an object. */
public record ByteRange(long offset, long length) {
  private static final Pattern ONE_RANGE = Pattern.compile("bytes=(\\d*)-(\\d*)");
  private static final int MAX_DIGITS = 18;

  /** Reads a {@code Range} header. As at Amazon, anything but one valid range gives null. */
  public static @Nullable ByteRange parse(@Nullable String header, long size) {
    if (header == null) {
      return null;
    }
    Matcher range = ONE_RANGE.matcher(header);
    if (!range.matches() || (range.group(1).isEmpty() && range.group(2).isEmpty())) {
      return null;
    }
    boolean isSuffix = range.group(1).isEmpty();
    long first = isSuffix ? Math.max(0, size - number(range.group(2))) : number(range.group(1));
    long last = isSuffix || range.group(2).isEmpty() ? Long.MAX_VALUE : number(range.group(2));
    if (last < first) {
      return null;
    }
    require(first < size, INVALID_RANGE, "The requested range is not satisfiable.");
    return new ByteRange(first, Math.min(last, size - 1) - first + 1);
  }

  /** Reads {@code x-amz-copy-source-range}, which must state both ends and lie in the source. */
  public static ByteRange parseCopy(String header, long size) {
    Matcher range = ONE_RANGE.matcher(header);
    require(
        range.matches() && !range.group(1).isEmpty() && !range.group(2).isEmpty(),
        INVALID_ARGUMENT,
        "x-amz-copy-source-range must have the form bytes=first-last.");
    long first = number(range.group(1));
    long last = number(range.group(2));
    require(first <= last, INVALID_ARGUMENT, "x-amz-copy-source-range ends before it starts.");
    require(last < size, INVALID_RANGE, "The range does not lie within the source object.");
    return new ByteRange(first, last - first + 1);
  }

  private static long number(String digits) {
    return digits.length() > MAX_DIGITS ? Long.MAX_VALUE : Long.parseLong(digits);
  }

  /** The value of {@code Content-Range}. */
  public String within(long size) {
    return "bytes " + offset + "-" + (offset + length - 1) + "/" + size;
  }
}
