package io.lazuli.s3.error;

import org.jspecify.annotations.Nullable;

/** A refusal that the client is told of. It is an everyday answer, so it has no stack trace. */
public final class S3Exception extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final S3Error error;

  public S3Exception(S3Error error, String message) {
    super(message, null, true, false);
    this.error = error;
  }

  /** Refuses unless the condition holds. */
  public static void require(boolean condition, S3Error error, String message) {
    if (!condition) {
      throw new S3Exception(error, message);
    }
  }

  /** The value, unless it is null. */
  public static <T> T present(@Nullable T value, S3Error error, String message) {
    if (value == null) {
      throw new S3Exception(error, message);
    }
    return value;
  }

  public static S3Exception notImplemented(String feature) {
    return new S3Exception(S3Error.NOT_IMPLEMENTED, feature + " is not implemented.");
  }

  public S3Error error() {
    return error;
  }
}
