package io.lazuli.bluestore.memory;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.SparseData.Range;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** An object of the {@link MemoryStore}. The arrays in {@code pieces} never change. */
final class MemoryObject {
  long size;
  AllocationHint hint = AllocationHint.NONE;
  Bytes header = Bytes.EMPTY;
  boolean rotten;
  SortedMap<Long, byte[]> pieces = new TreeMap<>();
  TreeMap<Bytes, Bytes> attributes = new TreeMap<>();
  TreeMap<Bytes, Bytes> omap = new TreeMap<>();

  /** Copies all but the omap, which can be large and has its own undo records. */
  MemoryObject copySharingOmap() {
    MemoryObject copy = new MemoryObject();
    copy.size = size;
    copy.hint = hint;
    copy.header = header;
    copy.rotten = rotten;
    copy.pieces = new TreeMap<>(pieces);
    copy.attributes = new TreeMap<>(attributes);
    copy.omap = omap;
    return copy;
  }

  /** Returns the data between two offsets, cut to fit. */
  SortedMap<Long, byte[]> slice(long from, long to) {
    SortedMap<Long, byte[]> slice = new TreeMap<>();
    for (Map.Entry<Long, byte[]> piece : pieces.headMap(to).entrySet()) {
      long at = piece.getKey();
      byte[] bytes = piece.getValue();
      int start = (int) Math.max(0, from - at);
      int end = (int) Math.min(bytes.length, to - at);
      if (start < end) {
        boolean whole = end - start == bytes.length;
        slice.put(at + start, whole ? bytes : Arrays.copyOfRange(bytes, start, end));
      }
    }
    return slice;
  }

  void punch(long from, long to) {
    SortedMap<Long, byte[]> kept = slice(0, from);
    kept.putAll(slice(to, Long.MAX_VALUE));
    pieces = kept;
    rotten &= !pieces.isEmpty();
  }

  byte[] read(long from, long to) {
    byte[] out = new byte[(int) Math.max(0, to - from)];
    slice(from, to)
        .forEach((at, bytes) -> System.arraycopy(bytes, 0, out, (int) (at - from), bytes.length));
    return out;
  }

  List<Range> ranges(long from, long to) {
    List<Range> ranges = new ArrayList<>();
    for (Map.Entry<Long, byte[]> piece : slice(from, to).entrySet()) {
      long start = piece.getKey();
      long end = start + piece.getValue().length;
      if (!ranges.isEmpty() && ranges.get(ranges.size() - 1).end() == start) {
        start = ranges.remove(ranges.size() - 1).offset();
      }
      ranges.add(new Range(start, end - start));
    }
    return ranges;
  }

  long storedBytes() {
    long sum = 0;
    for (byte[] piece : pieces.values()) {
      sum += piece.length;
    }
    return sum;
  }
}
