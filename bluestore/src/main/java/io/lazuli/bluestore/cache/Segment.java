package io.lazuli.bluestore.cache;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** A piece of the cache's memory: entries one after another, each known by its offset. */
final class Segment {
  static final int SHIFT = 15;
  static final int BYTES = 1 << SHIFT;

  private static final int HASH = 0;
  private static final int KEY_LENGTH = 4;
  private static final int VALUE_LENGTH = 6;
  private static final int WAS_HIT = 8;
  private static final int HEADER_BYTES = 9;

  final int number;
  boolean inMainQueue;
  private final byte[] bytes = new byte[BYTES];
  private final ByteBuffer fields = ByteBuffer.wrap(bytes);

  Segment(int number) {
    this.number = number;
  }

  boolean hasRoomFor(byte[] key, byte[] value) {
    return HEADER_BYTES + key.length + value.length <= fields.remaining();
  }

  int append(int hash, byte[] key, byte[] value) {
    int entry = fields.position();
    fields.putInt(hash).putChar((char) key.length).putChar((char) value.length);
    fields.put((byte) 0).put(key).put(value);
    return entry;
  }

  /** Returns the offset after the last entry. */
  int end() {
    return fields.position();
  }

  int next(int entry) {
    return valueStart(entry) + valueLength(entry);
  }

  int hash(int entry) {
    return fields.getInt(entry + HASH);
  }

  boolean hasKey(int entry, byte[] key) {
    return Arrays.equals(bytes, entry + HEADER_BYTES, valueStart(entry), key, 0, key.length);
  }

  byte[] key(int entry) {
    return Arrays.copyOfRange(bytes, entry + HEADER_BYTES, valueStart(entry));
  }

  byte[] value(int entry) {
    return Arrays.copyOfRange(bytes, valueStart(entry), next(entry));
  }

  /** Replaces the value if the new one has the same length, and tells whether it did. */
  boolean replace(int entry, byte[] value) {
    if (value.length != valueLength(entry)) {
      return false;
    }
    System.arraycopy(value, 0, bytes, valueStart(entry), value.length);
    return true;
  }

  void markHit(int entry) {
    bytes[entry + WAS_HIT] = 1;
  }

  boolean wasHit(int entry) {
    return bytes[entry + WAS_HIT] != 0;
  }

  void clear() {
    fields.clear();
  }

  private int valueStart(int entry) {
    return entry + HEADER_BYTES + fields.getChar(entry + KEY_LENGTH);
  }

  private int valueLength(int entry) {
    return fields.getChar(entry + VALUE_LENGTH);
  }
}
