package io.lazuli.bluestore.codec;

import java.util.Arrays;

/**
 * Reads what {@link Encoder} wrote. Every length is checked against the bytes that remain, so
 * damage gives a {@link DecodeException} and never a large allocation.
 */
public final class Decoder {
  private final String what;
  private final byte[] bytes;
  private int position;

  /** Starts on a record, which errors will call {@code what}. */
  public Decoder(String what, byte[] bytes) {
    this.what = what;
    this.bytes = bytes;
  }

  /** Reads the version byte and refuses any other than the supported one. */
  public Decoder version(int supported) {
    int found = u8();
    if (found != supported) {
      throw damaged("its version is " + found + " and this release reads " + supported);
    }
    return this;
  }

  public int u8() {
    if (position == bytes.length) {
      throw damaged("it ends early");
    }
    return bytes[position++] & 0xff;
  }

  public int u32() {
    return u8() << 24 | u8() << 16 | u8() << 8 | u8();
  }

  public long u64() {
    return (long) u32() << 32 | Integer.toUnsignedLong(u32());
  }

  public long varint() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = u8();
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw damaged("a number is longer than 64 bits");
  }

  /** Reads a varint that must lie between 0 and {@code max}. */
  public int bounded(int max) {
    long value = varint();
    if (value < 0 || value > max) {
      throw damaged(Long.toUnsignedString(value) + " stands where at most " + max + " may");
    }
    return (int) value;
  }

  /** Reads the number of following items, each of which takes at least one byte. */
  public int count() {
    return bounded(remaining());
  }

  public long signed() {
    long zigzag = varint();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  public byte[] bytes() {
    return raw(count());
  }

  public byte[] raw(int length) {
    if (length > remaining()) {
      throw damaged("it ends early");
    }
    position += length;
    return Arrays.copyOfRange(bytes, position - length, position);
  }

  public int remaining() {
    return bytes.length - position;
  }

  /** Checks that nothing is left over. */
  public void end() {
    if (remaining() != 0) {
      throw damaged(remaining() + " bytes follow its end");
    }
  }

  /** Returns the error to throw for a field that makes no sense. */
  public DecodeException damaged(String why) {
    return new DecodeException("cannot decode " + what + " at byte " + position + ": " + why);
  }
}
