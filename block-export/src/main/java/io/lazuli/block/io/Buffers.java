package io.lazuli.block.io;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Puts the data of several reads together, and holes between them, without copying. */
public final class Buffers {
  private static final int ZERO_BYTES = 1 << 20;
  private static final ByteBuf ZEROS =
      Unpooled.unreleasableBuffer(
          Unpooled.directBuffer(ZERO_BYTES).writeZero(ZERO_BYTES).asReadOnly());

  private Buffers() {}

  /** So many zeros, read-only, in memory that all share. */
  public static ByteBuf zeros(int length) {
    List<ByteBuf> parts = new ArrayList<>();
    for (int at = 0; at < length; at += ZERO_BYTES) {
      parts.add(ZEROS.slice(0, Math.min(ZERO_BYTES, length - at)));
    }
    return Unpooled.wrappedBuffer(parts.toArray(ByteBuf[]::new));
  }

  /** The readable length without the zeros at the end. */
  public static int lengthWithoutTrailingZeros(ByteBuf data) {
    int last = data.forEachByteDesc(value -> value == 0);
    return last < 0 ? 0 : last - data.readerIndex() + 1;
  }

  /** Takes the data over, and extends it with zeros. */
  static ByteBuf pad(ByteBuf data, int length) {
    return data.readableBytes() >= length
        ? data
        : Unpooled.wrappedBuffer(data, zeros(length - data.readableBytes()));
  }

  /** The parts one after the other. If one fails, the others are released. */
  static CompletableFuture<ByteBuf> join(List<CompletableFuture<ByteBuf>> parts) {
    if (parts.size() == 1) {
      return parts.get(0);
    }
    return all(parts)
        .whenComplete(
            (done, failure) -> {
              if (failure != null) {
                parts.stream()
                    .filter(part -> !part.isCompletedExceptionally())
                    .forEach(part -> part.join().release());
              }
            })
        .thenApply(
            done ->
                Unpooled.wrappedBuffer(
                    parts.stream().map(CompletableFuture::join).toArray(ByteBuf[]::new)));
  }

  /** Completes when all have, even if some fail. */
  static CompletableFuture<Void> all(List<? extends CompletableFuture<?>> futures) {
    return CompletableFuture.allOf(futures.toArray(CompletableFuture<?>[]::new));
  }
}
