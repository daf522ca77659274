package io.lazuli.bluestore.codec;

import java.util.Arrays;

/** Builds a record in a growing array. Fixed-width integers are big-endian, so that keys sort. */
public final class Encoder {
  private byte[] bytes;
  private int size;

  public Encoder(int expectedBytes) {
    bytes = new byte[expectedBytes];
  }

  public Encoder u8(int value) {
    reserve(1);
    bytes[size++] = (byte) value;
    return this;
  }

  public Encoder u32(int value) {
    reserve(Integer.BYTES);
    for (int shift = 24; shift >= 0; shift -= 8) {
      bytes[size++] = (byte) (value >>> shift);
    }
    return this;
  }

  public Encoder u64(long value) {
    return u32((int) (value >>> 32)).u32((int) value);
  }

  /** Appends an unsigned number, seven bits to a byte, lowest first. */
  public Encoder varint(long value) {
    long rest = value;
    while ((rest & ~0x7fL) != 0) {
      u8((int) rest | 0x80);
      rest >>>= 7;
    }
    return u8((int) rest);
  }

  /** Appends a signed number in zigzag form, so that small magnitudes stay short. */
  public Encoder signed(long value) {
    return varint((value << 1) ^ (value >> 63));
  }

  /** Appends a byte string with its length. */
  public Encoder bytes(byte[] value) {
    return varint(value.length).raw(value);
  }

  public Encoder raw(byte[] value) {
    reserve(value.length);
    System.arraycopy(value, 0, bytes, size, value.length);
    size += value.length;
    return this;
  }

  /** Returns the record. The encoder must not be used afterwards. */
  public byte[] finish() {
    return size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
  }

  private void reserve(int more) {
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, bytes.length * 2));
    }
  }
}
