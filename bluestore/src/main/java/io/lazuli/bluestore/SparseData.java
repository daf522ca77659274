package io.lazuli.bluestore;

import io.netty.buffer.ByteBuf;
import java.util.List;

/**
 * The parts of a range that are not holes.
 *
 * @param ranges ascending, neither empty nor touching; a small hole may be reported as zeros
 * @param data the ranges' bytes one after another; the receiver releases it
 */
public record SparseData(List<Range> ranges, ByteBuf data) {
  /** A run of bytes within an object. */
  public record Range(long offset, long length) {
    public long end() {
      return offset + length;
    }
  }
}
