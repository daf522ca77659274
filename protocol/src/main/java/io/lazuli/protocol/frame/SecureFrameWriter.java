package io.lazuli.protocol.frame;

import static io.lazuli.protocol.frame.GcmStream.INLINE_BYTES;
import static io.lazuli.protocol.frame.GcmStream.padded;

import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Writes encrypted frames, as up to three blocks: the preamble with the start of the first segment,
 * the rest of that segment, and all the others with the epilogue.
 */
public final class SecureFrameWriter implements FrameWriter {
  private static final int TYPICAL_ENCODED_BYTES = 512;

  private final Checksum checksum = new Checksum();
  private final GcmStream stream;

  public SecureFrameWriter(GcmStream stream) {
    this.stream = stream;
  }

  @Override
  public void write(
      FrameOutput out,
      Tag tag,
      Consumer<Encoder> first,
      Consumer<Encoder> front,
      List<ByteBuf> data) {
    int dataLength = FrameWriter.length(data);
    ByteBuf plain = Unpooled.buffer(TYPICAL_ENCODED_BYTES);
    try {
      Encoder encoder = new Encoder(plain);
      first.accept(encoder.zeros(Preamble.BYTES));
      int firstLength = plain.writerIndex() - Preamble.BYTES;
      int restIndex = Preamble.BYTES + INLINE_BYTES;
      int frontIndex = Math.max(restIndex, padded(plain.writerIndex()));
      front.accept(encoder.zeros(frontIndex - plain.writerIndex()));
      Preamble preamble =
          Preamble.of(tag, firstLength, plain.writerIndex() - frontIndex, dataLength);
      preamble.write(plain, 0, checksum);

      stream.seal(List.of(plain.slice(0, restIndex)), out.batch());
      if (frontIndex > restIndex) {
        stream.seal(List.of(plain.slice(restIndex, frontIndex - restIndex)), out.batch());
      }
      if (preamble.hasEpilogue()) {
        encoder.zeros(padded(plain.writerIndex()) - plain.writerIndex());
        int tailIndex = plain.writerIndex();
        encoder
            .zeros(padded(dataLength) - dataLength)
            .u8(Preamble.COMPLETE)
            .zeros(GcmStream.EPILOGUE_BYTES - 1);
        List<ByteBuf> block = new ArrayList<>(data);
        block.add(0, plain.slice(frontIndex, tailIndex - frontIndex));
        block.add(plain.slice(tailIndex, plain.writerIndex() - tailIndex));
        stream.seal(block, out.batch());
      }
    } finally {
      plain.release();
    }
  }
}
