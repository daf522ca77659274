package io.lazuli.rados.data;

import io.netty.buffer.ByteBuf;
import java.util.List;

/**
 * The parts of a range that are not holes. Closing it releases the buffer.
 *
 * @param extents where the parts lie in the object, in order
 * @param data the parts, one after the other
 */
public record SparseData(List<Extent> extents, ByteBuf data) implements AutoCloseable {
  /** Releases the buffer. */
  @Override
  public void close() {
    data.release();
  }
}
