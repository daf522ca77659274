package io.lazuli.protocol.frame;

import static io.lazuli.protocol.frame.GcmStream.INLINE_BYTES;
import static io.lazuli.protocol.frame.GcmStream.TAG_BYTES;
import static io.lazuli.protocol.frame.GcmStream.padded;
import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/** Reads what {@link SecureFrameWriter} writes. Nothing is passed on before its tag is verified. */
public final class SecureFrameReader implements FrameReader {
  private static final int OPENING_BYTES = Preamble.BYTES + INLINE_BYTES;

  private final Checksum checksum = new Checksum();
  private final Gatherer opening = new Gatherer(length -> Unpooled.buffer(length, length));
  private final Gatherer body = new Gatherer(length -> Unpooled.buffer(length, length));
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
    if (!body.fill(in, bodyBytes())) {
      return false;
    }
    Preamble frame = requireNonNull(preamble);
    try {
      ByteBuf first = openFirstSegment(frame);
      ByteBuf front = Unpooled.EMPTY_BUFFER;
      if (frame.hasEpilogue()) {
        ByteBuf rest = body.bytes();
        int index = withTag(restOfFirstBytes(frame));
        stream.open(rest, index, lastBlockBytes(frame));
        Preamble.checkComplete(
            rest.getByte(index + lastBlockBytes(frame) - GcmStream.EPILOGUE_BYTES));
        front = rest.slice(index, frame.front());
        data.fill(
            rest.slice(index + padded(frame.front()) + padded(frame.middle()), frame.data()),
            frame.data());
      }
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
