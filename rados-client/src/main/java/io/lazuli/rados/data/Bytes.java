package io.lazuli.rados.data;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An immutable byte string, ordered as omap keys are: by unsigned bytes. */
public final class Bytes implements Comparable<Bytes> {
  /** No bytes. */
  public static final Bytes EMPTY = new Bytes(new byte[0]);

  private final byte[] array;

  private Bytes(byte[] array) {
    this.array = array;
  }

  /** The text in UTF-8. */
  public static Bytes of(String text) {
    return new Bytes(LosslessUtf8.encode(text));
  }

  /** Takes over the array without copying it. The caller must not change it afterwards. */
  public static Bytes wrap(byte[] array) {
    return new Bytes(array);
  }

  /** A copy of the array. */
  public static Bytes copyOf(byte[] array) {
    return new Bytes(array.clone());
  }

  /** A copy of the readable bytes. The buffer's indexes and reference count stay as they are. */
  public static Bytes copyOf(ByteBuf buffer) {
    return new Bytes(ByteBufUtil.getBytes(buffer));
  }

  /** The number of bytes. */
  public int length() {
    return array.length;
  }

  /** Whether there are no bytes. */
  public boolean isEmpty() {
    return array.length == 0;
  }

  /** A copy of the bytes. */
  public byte[] toArray() {
    return array.clone();
  }

  /** A read-only view, which need not be released. */
  public ByteBuf asBuffer() {
    return Unpooled.wrappedBuffer(array).asReadOnly();
  }

  /** Writes the bytes to the stream. */
  public void writeTo(OutputStream out) throws IOException {
    out.write(array);
  }

  /** The bytes as UTF-8. An invalid one becomes a lone surrogate, which {@link #of} turns back. */
  public String toUtf8() {
    return LosslessUtf8.decode(array);
  }

  @Override
  public int compareTo(Bytes other) {
    return Arrays.compareUnsigned(array, other.array);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bytes that && Arrays.equals(array, that.array);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(array);
  }

  @Override
  public String toString() {
    int shown = Math.min(array.length, 32);
    return array.length + " bytes: " + ByteBufUtil.hexDump(array, 0, shown);
  }
}
