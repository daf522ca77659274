package io.lazuli.protocol.frame;

import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Frames as arrays. */
public final class Frames {
  private Frames() {}

  public static byte[] crc(Tag tag, byte[] first, byte[] front, byte[] data) {
    return write(new CrcFrameWriter(), tag, first, front, data);
  }

  static byte[] write(FrameWriter writer, Tag tag, byte[] first, byte[] front, byte[] data) {
    return Encoder.toBytes(
        bytes ->
            writer.write(
                new FrameOutput() {
                  @Override
                  public ByteBuf batch() {
                    return bytes.target();
                  }

                  @Override
                  public void pass(ByteBuf payload) {
                    bytes.raw(payload);
                  }
                },
                tag,
                out -> out.raw(first),
                out -> out.raw(front),
                List.of(Unpooled.wrappedBuffer(data))));
  }

  /** The segments of every whole frame in a stream that arrives in pieces of some size. */
  static List<ByteString> read(FrameReader reader, byte[] stream, int pieceBytes) {
    List<ByteString> segments = new ArrayList<>();
    FrameSink sink =
        (tag, first, front, data) ->
            Stream.of(first, front, data)
                .forEach(segment -> segments.add(ByteString.wrap(ByteBufUtil.getBytes(segment))));
    boolean isBodyDue = false;
    try {
      for (int index = 0; index < stream.length; index += pieceBytes) {
        ByteBuf piece =
            Unpooled.wrappedBuffer(stream, index, Math.min(pieceBytes, stream.length - index));
        while (isBodyDue
            ? reader.readBody(piece, sink)
            : reader.readPreamble(piece, new FrameLimits(1 << 16, 1 << 20))) {
          isBodyDue = !isBodyDue;
        }
      }
    } finally {
      reader.release();
    }
    return segments;
  }
}
