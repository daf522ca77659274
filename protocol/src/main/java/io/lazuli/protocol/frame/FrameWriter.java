package io.lazuli.protocol.frame;

import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.function.Consumer;

/** Writes frames. One thread's. */
public interface FrameWriter {
  /** Writes a frame whose segments are encoded in place; the data stays the caller's. */
  void write(
      FrameOutput out,
      Tag tag,
      Consumer<Encoder> first,
      Consumer<Encoder> front,
      List<ByteBuf> data);

  /** Writes a frame of one segment. */
  default void write(FrameOutput out, Tag tag, Consumer<Encoder> payload) {
    write(out, tag, payload, front -> {}, List.of());
  }

  /** The length of a data segment. */
  static int length(List<ByteBuf> pieces) {
    int length = 0;
    for (ByteBuf piece : pieces) {
      length = Math.addExact(length, piece.readableBytes());
    }
    return length;
  }
}
