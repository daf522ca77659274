package io.lazuli.osd.peer;

import io.lazuli.bluestore.codec.Encoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** The immutable content of a {@link PeerMessage}. */
public interface Body {
  Kind kind();

  default void encode(Encoder out) {}

  /** The keys and values that it holds on the heap, if they can be many. */
  default long heapBytes() {
    return 0;
  }

  /** Bulk data that travels uncopied. Whoever owns the body holds one reference to it. */
  default ByteBuf payload() {
    return Unpooled.EMPTY_BUFFER;
  }
}
