package io.lazuli.protocol.msgr2;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;

/** The first segment of a message's frame. */
record MessageHeader(long sequence, long tid, int type, int version, int oldestReader) {
  private static final int DEFAULT_PRIORITY = 127;
  private static final int COMPLETE_AND_UNCHECKED = 3;

  static MessageHeader decode(Decoder in) {
    long sequence = in.u64();
    long tid = in.u64();
    int type = in.u16();
    in.skip(Short.BYTES); // The priority.
    int version = in.u16();
    in.skip(Integer.BYTES + Short.BYTES + Long.BYTES + 1); // Hints for alignment and for resuming.
    return new MessageHeader(sequence, tid, type, version, in.u16());
  }

  void encode(Encoder out) {
    out.u64(sequence).u64(tid).u16(type).u16(DEFAULT_PRIORITY).u16(version);
    out.u32(0).u16(0).u64(0).u8(COMPLETE_AND_UNCHECKED).u16(oldestReader).u16(0);
  }
}
