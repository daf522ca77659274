package io.lazuli.protocol.frame;

import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.function.Consumer;

/** Writes checksummed frames. */
public final class CrcFrameWriter implements FrameWriter {
  /** Copying so little is cheaper than another entry in the vector of a write. */
  private static final int MAX_COPIED_BYTES = 1024;

  private final Checksum checksum = new Checksum();

  @Override
  public void write(
      FrameOutput out,
      Tag tag,
      Consumer<Encoder> first,
      Consumer<Encoder> front,
      List<ByteBuf> data) {
    ByteBuf batch = out.batch();
    Encoder encoder = new Encoder(batch);
    int start = batch.writerIndex();
    int firstIndex = start + Preamble.BYTES;
    first.accept(encoder.zeros(Preamble.BYTES));
    int firstLength = batch.writerIndex() - firstIndex;
    if (firstLength > 0) {
      encoder.u32(checksum.ofSegment(batch, firstIndex, firstLength));
    }
    int frontIndex = batch.writerIndex();
    front.accept(encoder);
    Preamble preamble =
        Preamble.of(tag, firstLength, batch.writerIndex() - frontIndex, FrameWriter.length(data));
    preamble.write(batch, start, checksum);
    if (!preamble.hasEpilogue()) {
      return;
    }
    int frontChecksum = checksum.ofSegment(batch, frontIndex, preamble.front());
    for (ByteBuf piece : data) {
      if (piece.readableBytes() > MAX_COPIED_BYTES) {
        out.pass(piece);
      } else if (piece.isReadable()) {
        encoder.raw(piece);
      }
    }
    encoder.u8(Preamble.COMPLETE).u32(frontChecksum);
    if (preamble.data() > 0) {
      encoder.u32(checksum.ofSegment(List.of())).u32(checksum.ofSegment(data));
    } else {
      encoder.u64(0);
    }
  }
}
