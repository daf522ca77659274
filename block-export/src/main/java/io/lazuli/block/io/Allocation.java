package io.lazuli.block.io;

/** A run of an image that may hold data, or is a hole and reads as zeros. */
public record Allocation(long offset, long length, boolean hole) {
  public long end() {
    return offset + length;
  }
}
