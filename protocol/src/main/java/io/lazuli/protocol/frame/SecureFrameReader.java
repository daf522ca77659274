package io.lazuli.protocol.frame;

import static io.lazuli.protocol.frame.GcmStream.INLINE_BYTES;
import static io.lazuli.protocol.frame.GcmStream.TAG_BYTES;
import static io.lazuli.protocol.frame.GcmStream.padded;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what {@link SecureFrameWriter} writes. Nothing is passed on before its tag is verified. */
public final class SecureFrameReader implements FrameReader {
  private static final int OPENING_BYTES = Preamble.BYTES + INLINE_BYTES;

  /** More data than this goes straight into its own buffer, and is decrypted there. */
  private static final int MAX_HEAP_DATA_BYTES = 512 << 10;

  private final Checksum checksum = new Checksum();
  private final Gatherer opening = new Gatherer(length -> Unpooled.buffer(length, length));
  private final Gatherer body = new Gatherer(length -> Unpooled.buffer(length, length));
  private final Gatherer tail = new Gatherer(length -> Unpooled.buffer(length, length));
  private final Gatherer data;
  private final GcmStream stream;
  private @Nullable Preamble preamble;

  public SecureFrameReader(GcmStream stream, ByteBufAllocator allocator) {
    this.stream = stream;
    this.data = new Gatherer(length -> allocator.directBuffer(length, length));
  }

  @Override
  public boolean readPreamble(ByteBuf in, FrameLimits limits) {
    if (!opening.fill(in, OPENING_BYTES + TAG_BYTES)) {
      return false;
    }
    stream.open(opening.bytes(), 0, OPENING_BYTES);
    preamble = Preamble.read(opening.bytes(), 0, checksum, limits);
    return true;
  }

  @Override
  public int bodyBytes() {
    Preamble frame = requireNonNull(preamble);
    return withTag(restOfFirstBytes(frame)) + withTag(lastBlockBytes(frame));
  }

  @Override
  public boolean readBody(ByteBuf in, FrameSink sink) {
    Preamble frame = requireNonNull(preamble);
    boolean isLarge = frame.data() > MAX_HEAP_DATA_BYTES;
    int lastIndex = withTag(restOfFirstBytes(frame));
    int dataIndex = lastIndex + padded(frame.front()) + padded(frame.middle());
    boolean hasArrived =
        isLarge
            ? body.fill(in, dataIndex)
                && data.fill(in, frame.data())
                && tail.fill(in, bodyBytes() - dataIndex - frame.data())
            : body.fill(in, bodyBytes());
    if (!hasArrived) {
      return false;
    }
    try {
      ByteBuf first = openFirstSegment(frame);
      if (isLarge) {
        openLargeLastBlock(lastIndex, dataIndex);
      } else if (frame.hasEpilogue()) {
        openLastBlock(frame, lastIndex, dataIndex);
      }
      ByteBuf front =
          frame.front() == 0 ? Unpooled.EMPTY_BUFFER : body.bytes().slice(lastIndex, frame.front());
      sink.frame(frame.tag(), first, front, data.bytes());
      return true;
    } finally {
      release();
    }
  }

  @Override
  public void release() {
    opening.reset();
    body.reset();
    data.reset();
    tail.reset();
  }

  private void openLastBlock(Preamble frame, int index, int dataIndex) {
    ByteBuf bytes = body.bytes();
    stream.open(bytes, index, lastBlockBytes(frame));
    Preamble.checkComplete(bytes.getByte(dataIndex + padded(frame.data())));
    data.fill(bytes.slice(dataIndex, frame.data()), frame.data());
  }

  private void openLargeLastBlock(int index, int dataIndex) {
    int tagIndex = tail.bytes().readableBytes() - TAG_BYTES;
    stream.openInPieces(
        List.of(
            body.bytes().slice(index, dataIndex - index),
            data.bytes(),
            tail.bytes().slice(0, tagIndex)),
        ByteBufUtil.getBytes(tail.bytes(), tagIndex, TAG_BYTES));
    Preamble.checkComplete(tail.bytes().getByte(tagIndex - GcmStream.EPILOGUE_BYTES));
  }

  private ByteBuf openFirstSegment(Preamble frame) {
    if (frame.first() <= INLINE_BYTES) {
      return opening.bytes().slice(Preamble.BYTES, frame.first());
    }
    stream.open(body.bytes(), 0, restOfFirstBytes(frame));
    byte[] whole = new byte[frame.first()];
    opening.bytes().getBytes(Preamble.BYTES, whole, 0, INLINE_BYTES);
    body.bytes().getBytes(0, whole, INLINE_BYTES, whole.length - INLINE_BYTES);
    return Unpooled.wrappedBuffer(whole);
  }

  private static int restOfFirstBytes(Preamble frame) {
    return Math.max(0, padded(frame.first()) - INLINE_BYTES);
  }

  private static int lastBlockBytes(Preamble frame) {
    return frame.hasEpilogue()
        ? padded(frame.front())
            + padded(frame.middle())
            + padded(frame.data())
            + GcmStream.EPILOGUE_BYTES
        : 0;
  }

  private static int withTag(int blockBytes) {
    return blockBytes == 0 ? 0 : blockBytes + TAG_BYTES;
  }
}
