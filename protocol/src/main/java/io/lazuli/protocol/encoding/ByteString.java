package io.lazuli.protocol.encoding;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * Immutable bytes, ordered as unsigned. Object names, namespaces and keys are bytes in Ceph and
 * need not be valid text.
 */
public final class ByteString implements Comparable<ByteString> {
  public static final ByteString EMPTY = new ByteString(new byte[0]);

  private final byte[] bytes;

  private ByteString(byte[] bytes) {
    this.bytes = bytes;
  }

  /** The UTF-8 bytes of a text. */
  public static ByteString of(String text) {
    return wrap(text.getBytes(UTF_8));
  }

  /** Takes the array without copying it; nobody may change it afterwards. */
  public static ByteString wrap(byte[] bytes) {
    return bytes.length == 0 ? EMPTY : new ByteString(bytes);
  }

  public int length() {
    return bytes.length;
  }

  public boolean isEmpty() {
    return bytes.length == 0;
  }

  /** The bytes themselves, to read only. */
  public byte[] array() {
    return bytes;
  }

  public byte[] toByteArray() {
    return bytes.clone();
  }

  /** A read-only view that needs no release. */
  public ByteBuf asBuffer() {
    return Unpooled.wrappedBuffer(bytes).asReadOnly();
  }

  public boolean startsWith(ByteString prefix) {
    int length = prefix.length();
    return length <= bytes.length && Arrays.equals(bytes, 0, length, prefix.bytes, 0, length);
  }

  /** The bytes as UTF-8 text; invalid sequences become U+FFFD. */
  public String text() {
    return new String(bytes, UTF_8);
  }

  @Override
  public int compareTo(ByteString other) {
    return Arrays.compareUnsigned(bytes, other.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ByteString that && Arrays.equals(bytes, that.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  /** The text with control characters escaped, so that it is safe in a log line. */
  @Override
  public String toString() {
    return printable(text());
  }

  /** Escapes the control characters of a text that came from a peer. */
  public static String printable(String text) {
    StringBuilder printable = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char next = text.charAt(i);
      if (Character.isISOControl(next)) {
        printable.append("\\x").append(HexFormat.of().toHexDigits((byte) next));
      } else {
        printable.append(next);
      }
    }
    return printable.toString();
  }
}
