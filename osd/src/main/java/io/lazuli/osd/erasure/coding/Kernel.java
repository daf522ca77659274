package io.lazuli.osd.erasure.coding;

import io.netty.buffer.ByteBuf;

/** The inner loops: a matrix applied to every byte position of some buffers. Thread-safe. */
interface Kernel {
  /** Turns a matrix into whatever tables make it fast to apply. */
  Transform prepare(Matrix matrix);

  /**
   * One prepared matrix. Positions count from each buffer's reader index; no index moves and no
   * buffer changes owner.
   */
  interface Transform {
    /** Sets the first {@code length} bytes of each output to its row's sum over the sources. */
    void multiply(ByteBuf[] sources, ByteBuf[] outputs, int length);

    /** Adds one source's contribution to a range of every output. */
    void accumulate(int column, ByteBuf source, ByteBuf[] outputs, int offset, int length);
  }
}
