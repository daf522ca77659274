package io.lazuli.block.nbd;

import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.Queue;

/** The bytes that a connection has received and not yet used. Its event loop's alone. */
final class Inbox {
  private final Queue<ByteBuf> chunks = new ArrayDeque<>();
  private long available;

  void add(ByteBuf chunk) {
    chunks.add(chunk);
    available += chunk.readableBytes();
  }

  long available() {
    return available;
  }

  /** Moves as many bytes as there are, and as the target has room for; true once it is full. */
  boolean fill(ByteBuf target) {
    while (target.isWritable() && !chunks.isEmpty()) {
      int count = Math.min(target.writableBytes(), chunks.element().readableBytes());
      target.writeBytes(chunks.element(), count);
      consumed(count);
    }
    return !target.isWritable();
  }

  /** Drops up to so many bytes, and gives the number still to drop. */
  long skip(long wanted) {
    long left = wanted;
    while (left > 0 && !chunks.isEmpty()) {
      int count = (int) Math.min(left, chunks.element().readableBytes());
      chunks.element().skipBytes(count);
      consumed(count);
      left -= count;
    }
    return left;
  }

  void clear() {
    chunks.forEach(ByteBuf::release);
    chunks.clear();
    available = 0;
  }

  private void consumed(int count) {
    available -= count;
    if (!chunks.element().isReadable()) {
      chunks.remove().release();
    }
  }
}
