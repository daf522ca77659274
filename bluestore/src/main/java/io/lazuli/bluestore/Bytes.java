package io.lazuli.bluestore;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable byte string, ordered as unsigned bytes: a name, a key or a small value. */
public final class Bytes implements Comparable<Bytes> {
  public static final Bytes EMPTY = new Bytes(new byte[0]);

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long MIXER = 0x9e3779b97f4a7c15L;

  private final byte[] bytes;

  private Bytes(byte[] bytes) {
    this.bytes = bytes;
  }

  /** Returns the text's UTF-8 bytes. */
  public static Bytes of(String text) {
    return wrap(text.getBytes(UTF_8));
  }

  /** Wraps an array without copying it. Nobody may change the array afterwards. */
  public static Bytes wrap(byte[] bytes) {
    return bytes.length == 0 ? EMPTY : new Bytes(bytes);
  }

  /** Returns the array itself, which the caller must not change. */
  public byte[] array() {
    return bytes;
  }

  public int length() {
    return bytes.length;
  }

  public boolean isEmpty() {
    return bytes.length == 0;
  }

  public boolean startsWith(Bytes prefix) {
    int length = prefix.length();
    return length <= bytes.length && Arrays.equals(bytes, 0, length, prefix.bytes, 0, length);
  }

  /** Returns the least string greater than this one, which turns "after" into "from". */
  public Bytes successor() {
    return new Bytes(Arrays.copyOf(bytes, bytes.length + 1));
  }

  /** Returns the least string above all that start with this one, or null if there is none. */
  public @Nullable Bytes prefixEnd() {
    for (int last = bytes.length - 1; last >= 0; last--) {
      if (bytes[last] != (byte) 0xff) {
        byte[] end = Arrays.copyOf(bytes, last + 1);
        end[last]++;
        return new Bytes(end);
      }
    }
    return null;
  }

  @Override
  public int compareTo(Bytes other) {
    return Arrays.compareUnsigned(bytes, other.bytes);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && Arrays.equals(bytes, that.bytes);
  }

  /** Not {@link Arrays#hashCode}, which is slow and collides often on keys made of numbers. */
  @Override
  public int hashCode() {
    long hash = bytes.length;
    int at = 0;
    for (; at + Long.BYTES <= bytes.length; at += Long.BYTES) {
      hash = Long.rotateLeft((hash ^ (long) WORDS.get(bytes, at)) * MIXER, 29);
    }
    for (; at < bytes.length; at++) {
      hash = (hash ^ (bytes[at] & 0xff)) * MIXER;
    }
    return Long.hashCode(hash * MIXER);
  }

  /** Returns the bytes read as UTF-8, with U+FFFD for what is not. */
  @Override
  public String toString() {
    return new String(bytes, UTF_8);
  }
}
