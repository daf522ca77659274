package io.lazuli.protocol.frame;

import io.lazuli.protocol.encoding.DecodeException;

/**
 * How large a frame may be, checked before any memory is taken for it.
 *
 * @param encodedBytes everything but the data segment; decoding multiplies it
 */
public record FrameLimits(long encodedBytes, long totalBytes) {
  void check(long encoded, long data) {
    if (encoded > encodedBytes) {
      throw new DecodeException(
          "frame: " + encoded + " encoded bytes exceed the limit of " + encodedBytes);
    }
    if (encoded + data > totalBytes) {
      throw new DecodeException(
          "frame: " + (encoded + data) + " bytes exceed the limit of " + totalBytes);
    }
  }
}
