package io.lazuli.rados.data;

/** A range of bytes. */
public record Extent(long offset, long length) {
  /** The offset just past the range. */
  public long end() {
    return offset + length;
  }
}
