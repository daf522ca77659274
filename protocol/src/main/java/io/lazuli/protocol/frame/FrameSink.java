package io.lazuli.protocol.frame;

import io.netty.buffer.ByteBuf;

/** Takes verified frames. */
@FunctionalInterface
public interface FrameSink {
  /** The buffers are lent until this returns. */
  void frame(Tag tag, ByteBuf first, ByteBuf front, ByteBuf data);
}
