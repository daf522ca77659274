package io.lazuli.protocol.message;

import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import java.util.List;

/**
 * An immutable message: a small encoded front, and bulk data that is passed on without copying.
 *
 * <p>A message that holds buffers has one owner, who must {@link #release} it exactly once. Sending
 * passes the ownership to the connection, and receiving passes it to the dispatcher.
 */
public interface Message {
  MessageType<?> type();

  /** The number that pairs a reply with its request; it travels in the header. */
  default long tid() {
    return 0;
  }

  /** Writes the front. Runs on an I/O thread, some time after the message was sent. */
  void encodeFront(Encoder out);

  /**
   * The buffers whose readable bytes make up the data segment. They remain the message's: the
   * caller moves none of their indexes, and retains what it keeps.
   */
  default List<ByteBuf> data() {
    return List.of();
  }

  /** Gives back the buffers that this message holds; by default those of {@link #data}. */
  default void release() {
    for (ByteBuf buffer : data()) {
      buffer.release();
    }
  }
}
