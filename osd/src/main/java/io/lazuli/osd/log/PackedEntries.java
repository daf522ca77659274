package io.lazuli.osd.log;

import java.util.Arrays;

/**
 * A queue of byte strings in two arrays. Once it has its usual length, adding at one end and
 * dropping at the other allocates nothing, so the collector has nothing to copy or to promote.
 */
final class PackedEntries {
  private byte[] bytes = new byte[0];

  /** Entry {@code i} lies between {@code bounds[first + i]} and the next bound. */
  private int[] bounds = new int[1];

  private int first;
  private int size;

  int size() {
    return size;
  }

  int totalBytes() {
    return end() - bounds[first];
  }

  /** A copy of an entry; the oldest has the index 0. */
  byte[] get(int index) {
    return Arrays.copyOfRange(bytes, bounds[first + index], bounds[first + index + 1]);
  }

  void add(byte[] entry) {
    if (entry.length > bytes.length - end() || first + size + 1 == bounds.length) {
      repack(entry.length);
    }
    int start = end();
    System.arraycopy(entry, 0, bytes, start, entry.length);
    size++;
    bounds[first + size] = start + entry.length;
  }

  void removeNewest() {
    size--;
  }

  void removeOldest(int count) {
    first += count;
    size -= count;
    if (totalBytes() < bytes.length / 4) {
      repack(0);
    }
  }

  PackedEntries duplicate() {
    PackedEntries copy = new PackedEntries();
    copy.bytes = bytes.clone();
    copy.bounds = bounds.clone();
    copy.first = first;
    copy.size = size;
    return copy;
  }

  private int end() {
    return bounds[first + size];
  }

  /** Moves the entries to the front, and leaves room for one more of this length. */
  private void repack(int roomBytes) {
    int start = bounds[first];
    int usedBytes = totalBytes();
    int byteCapacity = capacityFor(usedBytes + roomBytes, bytes.length);
    int boundCapacity = capacityFor(size + 2, bounds.length);
    byte[] newBytes = byteCapacity == bytes.length ? bytes : new byte[byteCapacity];
    int[] newBounds = boundCapacity == bounds.length ? bounds : new int[boundCapacity];
    System.arraycopy(bytes, start, newBytes, 0, usedBytes);
    for (int i = 0; i <= size; i++) {
      newBounds[i] = bounds[first + i] - start;
    }
    bytes = newBytes;
    bounds = newBounds;
    first = 0;
  }

  /** An array is kept while it has room enough to make the next repacking rare, and no waste. */
  private static int capacityFor(int needed, int present) {
    boolean fits = needed + needed / 8 <= present && present / 3 <= needed;
    return fits ? present : needed + needed / 2;
  }
}
