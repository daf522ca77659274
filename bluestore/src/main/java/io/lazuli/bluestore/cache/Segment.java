package io.lazuli.bluestore.cache;

import io.lazuli.device.memory.NativeMemory;
import java.nio.ByteBuffer;

/** A piece of the cache's native memory: entries one after another, each known by its offset. */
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
  private final ByteBuffer fields = NativeMemory.allocate(BYTES);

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
    return fields.slice(entry + HEADER_BYTES, keyLength(entry)).equals(ByteBuffer.wrap(key));
  }

  byte[] key(int entry) {
    return copy(entry + HEADER_BYTES, keyLength(entry));
  }

  byte[] value(int entry) {
    return copy(valueStart(entry), valueLength(entry));
  }

  /** Replaces the value if the new one has the same length, and tells whether it did. */
  boolean replace(int entry, byte[] value) {
    if (value.length != valueLength(entry)) {
      return false;
    }
    fields.put(valueStart(entry), value);
    return true;
  }

  void markHit(int entry) {
    fields.put(entry + WAS_HIT, (byte) 1);
  }

  boolean wasHit(int entry) {
    return fields.get(entry + WAS_HIT) != 0;
  }

  void clear() {
    fields.clear();
  }

  /** Gives up the memory. No method may be called afterwards. */
  void free() {
    NativeMemory.free(fields);
  }

  private byte[] copy(int from, int length) {
    byte[] bytes = new byte[length];
    fields.get(from, bytes);
    return bytes;
  }

  private int valueStart(int entry) {
    return entry + HEADER_BYTES + keyLength(entry);
  }

  private int keyLength(int entry) {
    return fields.getChar(entry + KEY_LENGTH);
  }

  private int valueLength(int entry) {
    return fields.getChar(entry + VALUE_LENGTH);
  }
}
