package io.lazuli.bluestore.codec;

/** Bytes that are not a valid record of the expected kind. */
public final class DecodeException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public DecodeException(String message) {
    super(message);
  }
}
