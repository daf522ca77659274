package io.lazuli.protocol.frame;

import static java.util.Objects.requireNonNull;

import io.lazuli.protocol.encoding.DecodeException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/** Reads checksummed frames. The data segment ends up in a buffer of its own. */
public final class CrcFrameReader implements FrameReader {
  private static final int EPILOGUE_BYTES = 13;
  private static final int MIN_DIRECT_READ_BYTES = 16 * 1024;

  private final Checksum checksum = new Checksum();
  private final Gatherer head = new Gatherer(length -> Unpooled.buffer(length, length));
  private final Gatherer tail = new Gatherer(length -> Unpooled.buffer(length, length));
  private final Gatherer data;
  private @Nullable Preamble preamble;

  public CrcFrameReader(ByteBufAllocator allocator) {
    data = new Gatherer(length -> allocator.directBuffer(length, length));
  }

  @Override
  public boolean readPreamble(ByteBuf in, FrameLimits limits) {
    if (!head.isStarted() && in.readableBytes() >= Preamble.BYTES) {
      preamble = Preamble.read(in, in.readerIndex(), checksum, limits);
      in.skipBytes(Preamble.BYTES);
      return true;
    }
    if (!head.fill(in, Preamble.BYTES)) {
      return false;
    }
    preamble = Preamble.read(head.bytes(), 0, checksum, limits);
    head.reset();
    return true;
  }

  @Override
  public int bodyBytes() {
    Preamble frame = requireNonNull(preamble);
    return headBytes(frame) + frame.data() + tailBytes(frame);
  }

  @Override
  public boolean readBody(ByteBuf in, FrameSink sink) {
    Preamble frame = requireNonNull(preamble);
    boolean isWhole =
        !head.isStarted()
            && !data.isStarted()
            && !tail.isStarted()
            && in.readableBytes() >= bodyBytes();
    if (isWhole) {
      ByteBuf headInPlace = in.readSlice(headBytes(frame));
      data.fill(in, frame.data());
      deliver(frame, headInPlace, in.readSlice(tailBytes(frame)), sink);
      return true;
    }
    if (head.fill(in, headBytes(frame))
        && data.fill(in, frame.data())
        && tail.fill(in, tailBytes(frame))) {
      deliver(frame, head.bytes(), tail.bytes(), sink);
      return true;
    }
    return false;
  }

  @Override
  public @Nullable ByteBuf lendRoom() {
    return data.missing() >= MIN_DIRECT_READ_BYTES ? data.lendRoom() : null;
  }

  @Override
  public void receivedDirectly(int count) {
    data.filledDirectly(count);
  }

  @Override
  public void release() {
    head.reset();
    data.reset();
    tail.reset();
  }

  private void deliver(Preamble frame, ByteBuf encoded, ByteBuf epilogue, FrameSink sink) {
    try {
      int frontIndex = encoded.readableBytes() - frame.middle() - frame.front();
      if (frame.first() > 0) {
        verify(encoded, 0, frame.first(), encoded.getIntLE(frame.first()));
      }
      if (frame.hasEpilogue()) {
        Preamble.checkComplete(epilogue.getByte(0));
        verify(encoded, frontIndex, frame.front(), epilogue.getIntLE(1));
        verify(encoded, frontIndex + frame.front(), frame.middle(), epilogue.getIntLE(5));
        verify(data.bytes(), 0, frame.data(), epilogue.getIntLE(9));
      }
      sink.frame(
          frame.tag(),
          encoded.slice(0, frame.first()),
          encoded.slice(frontIndex, frame.front()),
          data.bytes());
    } finally {
      release();
    }
  }

  private void verify(ByteBuf segment, int index, int length, int expected) {
    if (length > 0 && checksum.ofSegment(segment, index, length) != expected) {
      throw new DecodeException("frame: a segment's checksum is wrong");
    }
  }

  private static int headBytes(Preamble frame) {
    return frame.first() + (frame.first() > 0 ? Integer.BYTES : 0) + frame.front() + frame.middle();
  }

  private static int tailBytes(Preamble frame) {
    return frame.hasEpilogue() ? EPILOGUE_BYTES : 0;
  }
}
