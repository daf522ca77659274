package io.lazuli.protocol.frame;

import io.lazuli.protocol.encoding.DecodeException;
import io.netty.buffer.ByteBuf;

/**
 * The start of a frame: its tag and the lengths of its four segments. A message uses them for its
 * header, front, middle and data; any other frame has only the first.
 */
record Preamble(Tag tag, int segments, int first, int front, int middle, int data) {
  static final int BYTES = 32;

  /** The first byte after the last segment, unless the sender gave the frame up. */
  static final int COMPLETE = 0x0E;

  private static final int CHECKED_BYTES = 28;
  private static final int SLOT_BYTES = 6;
  private static final int MAX_SEGMENTS = 4;
  private static final int PLAIN_ALIGNMENT = 8;

  /** Trailing empty segments are left out. */
  static Preamble of(Tag tag, int first, int front, int data) {
    int withoutData = front > 0 ? 2 : 1;
    return new Preamble(tag, data > 0 ? MAX_SEGMENTS : withoutData, first, front, 0, data);
  }

  static Preamble read(ByteBuf in, int index, Checksum checksum, FrameLimits limits) {
    if (in.getIntLE(index + CHECKED_BYTES) != checksum.ofPreamble(in, index, CHECKED_BYTES)) {
      throw new DecodeException("frame: the preamble's checksum is wrong");
    }
    int segments = in.getUnsignedByte(index + 1);
    if (segments < 1 || segments > MAX_SEGMENTS) {
      throw new DecodeException("frame: has " + segments + " segments");
    }
    long first = length(in, index, 0, segments);
    long front = length(in, index, 1, segments);
    long middle = length(in, index, 2, segments);
    long data = length(in, index, 3, segments);
    limits.check(first + front + middle, data);
    return new Preamble(
        Tag.ofCode(in.getUnsignedByte(index)),
        segments,
        (int) first,
        (int) front,
        (int) middle,
        (int) data);
  }

  /** Fills the 32 zero bytes at {@code index}. */
  void write(ByteBuf out, int index, Checksum checksum) {
    out.setByte(index, tag.code()).setByte(index + 1, segments);
    out.setIntLE(slot(index, 0), first)
        .setIntLE(slot(index, 1), front)
        .setIntLE(slot(index, 3), data);
    for (int i = 0; i < segments; i++) {
      out.setShortLE(
          slot(index, i) + Integer.BYTES,
          i == MAX_SEGMENTS - 1 ? FrameReader.PAGE_BYTES : PLAIN_ALIGNMENT);
    }
    out.setIntLE(index + CHECKED_BYTES, checksum.ofPreamble(out, index, CHECKED_BYTES));
  }

  boolean hasEpilogue() {
    return segments > 1;
  }

  static void checkComplete(int status) {
    if ((status & 0x0F) != COMPLETE) {
      throw new DecodeException("frame: the sender gave it up");
    }
  }

  private static long length(ByteBuf in, int index, int segment, int segments) {
    return segment < segments ? in.getUnsignedIntLE(slot(index, segment)) : 0;
  }

  private static int slot(int index, int segment) {
    return index + 2 + segment * SLOT_BYTES;
  }
}
