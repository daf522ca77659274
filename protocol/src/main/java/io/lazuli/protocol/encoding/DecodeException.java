package io.lazuli.protocol.encoding;

/** Bytes that are not what they claim to be: cut short, too large, or of an unknown version. */
public final class DecodeException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public DecodeException(String message) {
    super(message);
  }

  public DecodeException(String message, Throwable cause) {
    super(message, cause);
  }
}
