package io.lazuli.protocol.msgr2;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.frame.CrcFrameWriter;
import io.lazuli.protocol.frame.FrameOutput;
import io.lazuli.protocol.frame.FrameWriter;
import io.lazuli.protocol.frame.Tag;
import io.lazuli.protocol.handshake.Banner;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.Channel;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A connection's way out: frames go into a batch that one system call sends. Its I/O thread's. */
final class Sender implements FrameOutput {
  private static final int BATCH_BYTES = 8 << 10;
  private static final int FULL_BATCH_BYTES = 7 << 10;

  /** Netty counts a buffer as sent only when all of it is, so slow progress needs small ones. */
  private static final int MAX_PIECE_BYTES = 1 << 20;

  private final Channel channel;
  private final ByteBufAllocator allocator;
  private FrameWriter writer = new CrcFrameWriter();
  private @Nullable ByteBuf batch;
  private @Nullable ByteArrayOutputStream transcript = new ByteArrayOutputStream();
  private long sequence;
  private long writtenBytes;

  Sender(Channel channel, ByteBufAllocator allocator) {
    this.channel = channel;
    this.allocator = allocator;
  }

  void writeBanner() {
    batch().writeBytes(Banner.ours());
  }

  void writeControl(Tag tag, Consumer<Encoder> payload) {
    writer.write(this, tag, payload);
    endBatchIfFull();
  }

  /** The message stays the caller's. */
  void writeMessage(Message message, List<ByteBuf> data) {
    MessageType<?> type = message.type();
    MessageHeader header =
        new MessageHeader(
            ++sequence, message.tid(), type.code(), type.version(), type.oldestReader());
    writer.write(this, Tag.MESSAGE, header::encode, message::encodeFront, data);
    endBatchIfFull();
  }

  /** Returns all that was sent so far, and writes later frames with another writer. */
  ByteString protect(FrameWriter protectedWriter) {
    endBatch();
    ByteString sent = ByteString.wrap(requireNonNull(transcript).toByteArray());
    transcript = null;
    writer = protectedWriter;
    return sent;
  }

  void flush() {
    endBatch();
    channel.flush();
  }

  /** Bytes that wait for the socket; exact only while the channel is not writable. */
  long backlogBytes() {
    return channel.bytesBeforeWritable();
  }

  /**
   * A number that grows only when the socket takes something, while the channel is not writable.
   */
  long progress() {
    return writtenBytes - backlogBytes();
  }

  /** Drops what was not flushed. */
  void release() {
    if (batch != null) {
      batch.release();
      batch = null;
    }
  }

  @Override
  public ByteBuf batch() {
    if (batch == null) {
      batch = allocator.directBuffer(BATCH_BYTES);
    }
    return batch;
  }

  @Override
  public void pass(ByteBuf payload) {
    write(batch());
    batch().skipBytes(batch().readableBytes());
    write(payload);
  }

  private void endBatchIfFull() {
    if (batch != null && batch.writerIndex() >= FULL_BATCH_BYTES) {
      endBatch();
    }
  }

  private void endBatch() {
    if (batch != null) {
      if (transcript != null) {
        transcript.writeBytes(ByteBufUtil.getBytes(batch));
      }
      write(batch);
      release();
    }
  }

  private void write(ByteBuf bytes) {
    for (int index = bytes.readerIndex(); index < bytes.writerIndex(); index += MAX_PIECE_BYTES) {
      int length = Math.min(MAX_PIECE_BYTES, bytes.writerIndex() - index);
      writtenBytes += length;
      var unused = channel.write(bytes.retainedSlice(index, length), channel.voidPromise());
    }
  }
}
