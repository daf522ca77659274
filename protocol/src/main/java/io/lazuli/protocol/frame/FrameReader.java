package io.lazuli.protocol.frame;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream into frames, in two steps so that the caller can decide whether there is memory for
 * a body. Holds no buffer between frames. Bad input throws {@link DecodeException}. One thread's.
 */
public interface FrameReader {
  /** What a device needs its buffers aligned to. */
  int PAGE_BYTES = 4096;

  /** Takes what it can of a preamble, and says whether a body is now due. */
  boolean readPreamble(ByteBuf in, FrameLimits limits);

  /** The size of the body that is due. */
  int bodyBytes();

  /** Takes what it can of the body; if that completes it, passes the frame on and returns true. */
  boolean readBody(ByteBuf in, FrameSink sink);

  /**
   * If a large data segment is arriving, a retained view of its empty part for the socket to fill,
   * to be followed by {@link #receivedDirectly}.
   */
  default @Nullable ByteBuf lendRoom() {
    return null;
  }

  default void receivedDirectly(int count) {
    throw new IllegalStateException("no room was lent");
  }

  /** Gives back the buffers of an unfinished frame. */
  void release();
}
