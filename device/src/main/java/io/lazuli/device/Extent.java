package io.lazuli.device;

import java.util.Collection;
import java.util.List;

/** A non-empty range of bytes on a device. */
public record Extent(long offset, long length) implements Comparable<Extent> {
  public Extent {
    if (offset < 0 || length <= 0 || offset + length < 0) {
      throw new IllegalArgumentException("not an extent: " + length + " bytes at " + offset);
    }
  }

  public static Extent between(long offset, long end) {
    return new Extent(offset, end - offset);
  }

  public static long totalLength(Collection<Extent> extents) {
    long total = 0;
    for (Extent extent : extents) {
      total += extent.length;
    }
    return total;
  }

  /** Adds {@code next} to the list, growing the last element instead if the two touch. */
  public static void append(List<Extent> extents, Extent next) {
    int last = extents.size() - 1;
    if (last >= 0 && extents.get(last).end() == next.offset) {
      extents.set(last, between(extents.get(last).offset, next.end()));
    } else {
      extents.add(next);
    }
  }

  /** The offset of the first byte after the extent. */
  public long end() {
    return offset + length;
  }

  public boolean overlaps(Extent other) {
    return offset < other.end() && other.offset < end();
  }

  public boolean isAligned() {
    return Blocks.isAligned(offset | length);
  }

  @Override
  public int compareTo(Extent other) {
    int byOffset = Long.compare(offset, other.offset);
    return byOffset != 0 ? byOffset : Long.compare(length, other.length);
  }

  @Override
  public String toString() {
    return "0x" + Long.toHexString(offset) + "~0x" + Long.toHexString(length);
  }
}
