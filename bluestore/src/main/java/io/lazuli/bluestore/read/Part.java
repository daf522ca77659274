package io.lazuli.bluestore.read;

import io.lazuli.bluestore.metadata.Block;
import io.lazuli.device.AlignedBuffers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A run of a read's result: bytes of a borrowed buffer, or zeros if there is none. */
record Part(@Nullable ByteBuf source, int index, int length) {
  /**
   * Returns the parts as one buffer that holds little more memory than its length, which is all
   * that callers count. It shares the sources where that allows, and otherwise copies.
   *
   * @param sourceBytes the capacity of all the sources
   */
  static ByteBuf join(List<Part> parts, long sourceBytes) {
    int length = 0;
    long heldIfShared = sourceBytes;
    for (Part part : parts) {
      length += part.length;
      heldIfShared += part.source == null ? Block.roundUp(part.length) : 0;
    }
    return heldIfShared <= (long) length + length / 4 + 2 * Block.BYTES
        ? share(parts)
        : copy(parts, length);
  }

  private static ByteBuf share(List<Part> parts) {
    List<ByteBuf> slices = new ArrayList<>(parts.size());
    try {
      for (Part part : parts) {
        slices.add(
            part.source == null
                ? AlignedBuffers.allocate(part.length).writeZero(part.length)
                : part.source.retainedSlice(part.index, part.length));
      }
      return Unpooled.wrappedBuffer(Math.max(1, slices.size()), slices.toArray(ByteBuf[]::new));
    } catch (RuntimeException | OutOfMemoryError e) {
      slices.forEach(ByteBuf::release);
      throw e;
    }
  }

  private static ByteBuf copy(List<Part> parts, int length) {
    ByteBuf whole = AlignedBuffers.allocate(length);
    for (Part part : parts) {
      if (part.source == null) {
        whole.writeZero(part.length);
      } else {
        whole.writeBytes(part.source, part.index, part.length);
      }
    }
    return whole;
  }
}
