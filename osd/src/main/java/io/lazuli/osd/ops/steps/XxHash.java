package io.lazuli.osd.ops.steps;

import io.netty.buffer.ByteBuf;

/** XXH32 and XXH64, by their specification. Both consume the buffer. */
final class XxHash {
  private static final int P1 = 0x9E3779B1;
  private static final int P2 = 0x85EBCA77;
  private static final int P3 = 0xC2B2AE3D;
  private static final int P4 = 0x27D4EB2F;
  private static final int P5 = 0x165667B1;
  private static final long Q1 = 0x9E3779B185EBCA87L;
  private static final long Q2 = 0xC2B2AE3D27D4EB4FL;
  private static final long Q3 = 0x165667B19E3779F9L;
  private static final long Q4 = 0x85EBCA77C2B2AE63L;
  private static final long Q5 = 0x27D4EB2F165667C5L;

  private XxHash() {}

  static int hash32(ByteBuf in, int seed) {
    int length = in.readableBytes();
    int hash = seed + P5;
    if (length >= 4 * Integer.BYTES) {
      int[] lanes = {seed + P1 + P2, seed + P2, seed, seed - P1};
      while (in.isReadable(4 * Integer.BYTES)) {
        for (int i = 0; i < lanes.length; i++) {
          lanes[i] = Integer.rotateLeft(lanes[i] + in.readIntLE() * P2, 13) * P1;
        }
      }
      hash =
          Integer.rotateLeft(lanes[0], 1)
              + Integer.rotateLeft(lanes[1], 7)
              + Integer.rotateLeft(lanes[2], 12)
              + Integer.rotateLeft(lanes[3], 18);
    }
    hash += length;
    while (in.isReadable(Integer.BYTES)) {
      hash = Integer.rotateLeft(hash + in.readIntLE() * P3, 17) * P4;
    }
    while (in.isReadable()) {
      hash = Integer.rotateLeft(hash + in.readUnsignedByte() * P5, 11) * P1;
    }
    hash = (hash ^ (hash >>> 15)) * P2;
    hash = (hash ^ (hash >>> 13)) * P3;
    return hash ^ (hash >>> 16);
  }

  static long hash64(ByteBuf in, long seed) {
    int length = in.readableBytes();
    long hash = seed + Q5;
    if (length >= 4 * Long.BYTES) {
      long[] lanes = {seed + Q1 + Q2, seed + Q2, seed, seed - Q1};
      while (in.isReadable(4 * Long.BYTES)) {
        for (int i = 0; i < lanes.length; i++) {
          lanes[i] = round(lanes[i], in.readLongLE());
        }
      }
      hash =
          Long.rotateLeft(lanes[0], 1)
              + Long.rotateLeft(lanes[1], 7)
              + Long.rotateLeft(lanes[2], 12)
              + Long.rotateLeft(lanes[3], 18);
      for (long lane : lanes) {
        hash = (hash ^ round(0, lane)) * Q1 + Q4;
      }
    }
    hash += length;
    while (in.isReadable(Long.BYTES)) {
      hash = Long.rotateLeft(hash ^ round(0, in.readLongLE()), 27) * Q1 + Q4;
    }
    if (in.isReadable(Integer.BYTES)) {
      hash = Long.rotateLeft(hash ^ (in.readUnsignedIntLE() * Q1), 23) * Q2 + Q3;
    }
    while (in.isReadable()) {
      hash = Long.rotateLeft(hash ^ (in.readUnsignedByte() * Q5), 11) * Q1;
    }
    hash = (hash ^ (hash >>> 33)) * Q2;
    hash = (hash ^ (hash >>> 29)) * Q3;
    return hash ^ (hash >>> 32);
  }

  private static long round(long lane, long input) {
    return Long.rotateLeft(lane + input * Q2, 31) * Q1;
  }
}
