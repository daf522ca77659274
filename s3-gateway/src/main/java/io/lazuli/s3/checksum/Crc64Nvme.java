package io.lazuli.s3.checksum;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** The CRC-64 of the NVMe specification, eight bytes a step. */
final class Crc64Nvme implements java.util.zip.Checksum {
  static final long POLYNOMIAL = Long.reverse(0xAD93D23594C93659L);

  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** At 256 n + b, what the byte b does to the register when n more bytes follow it. */
  private static final long[] EFFECT = new long[256 * Long.BYTES];

  static {
    for (int i = 0; i < EFFECT.length; i++) {
      long register = i < 256 ? i : EFFECT[i - 256];
      for (int bit = 0; bit < Byte.SIZE; bit++) {
        register = (register >>> 1) ^ (-(register & 1) & POLYNOMIAL);
      }
      EFFECT[i] = register;
    }
  }

  private long register = -1;

  @Override
  public void update(int next) {
    register = (register >>> Byte.SIZE) ^ EFFECT[(int) (register ^ next) & 0xFF];
  }

  @Override
  public void update(byte[] bytes, int offset, int length) {
    int at = offset;
    for (; at + Long.BYTES <= offset + length; at += Long.BYTES) {
      long word = register ^ (long) WORDS.get(bytes, at);
      long sum = 0;
      for (int i = 0; i < Long.BYTES; i++) {
        sum ^= EFFECT[256 * (7 - i) + ((int) (word >>> (Byte.SIZE * i)) & 0xFF)];
      }
      register = sum;
    }
    for (; at < offset + length; at++) {
      update(bytes[at]);
    }
  }

  @Override
  public long getValue() {
    return ~register;
  }

  @Override
  public void reset() {
    register = -1;
  }
}
