package io.lazuli.protocol.frame;

import io.netty.buffer.ByteBuf;

/** Where a writer's bytes go. */
public interface FrameOutput {
  /** The buffer to append to; it stays the same for the length of a frame. */
  ByteBuf batch();

  /** Sends the readable bytes of a buffer after those in the batch, retaining what it needs. */
  void pass(ByteBuf payload);
}
