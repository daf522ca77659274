package io.lazuli.osd.peer;

import io.lazuli.bluestore.codec.Encoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;

/** The immutable content of a {@link PeerMessage}. */
public interface Body {
  Kind kind();

  default void encode(Encoder out) {}

  /** Bulk data that travels uncopied. Whoever owns the body holds one reference to it. */
  default ByteBuf payload() {
    return Unpooled.EMPTY_BUFFER;
  }
}
