package io.lazuli.protocol.msgr2;

import io.lazuli.protocol.frame.FrameWriter;
import io.lazuli.protocol.message.Message;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;

/** Messages on their way from any thread to a connection's I/O thread. */
final class SendQueue {
  /** What a message is counted as, besides its data. */
  private static final int MESSAGE_BYTES = 256;

  private record Entry(Message message, List<ByteBuf> data, int cost) {}

  private final Queue<Entry> entries = new ConcurrentLinkedQueue<>();
  private final AtomicLong bytes = new AtomicLong();

  /** Returns whether the queue is now full. */
  boolean add(Message message) {
    List<ByteBuf> data = message.data();
    Entry entry = new Entry(message, data, MESSAGE_BYTES + FrameWriter.length(data));
    boolean isFull = bytes.addAndGet(entry.cost()) >= Limits.SEND_BACKLOG_BYTES;
    entries.add(entry);
    return isFull;
  }

  long bytes() {
    return bytes.get();
  }

  boolean isFull() {
    return bytes.get() >= Limits.SEND_BACKLOG_BYTES;
  }

  /** Passes every message with its data to a consumer, then releases it. */
  void drain(BiConsumer<Message, List<ByteBuf>> consumer) {
    for (Entry entry = entries.poll(); entry != null; entry = entries.poll()) {
      try {
        consumer.accept(entry.message(), entry.data());
      } finally {
        bytes.addAndGet(-entry.cost());
        entry.message().release();
      }
    }
  }

  /** May be called on any thread once the connection has ended. */
  void discard() {
    drain((message, data) -> {});
  }
}
