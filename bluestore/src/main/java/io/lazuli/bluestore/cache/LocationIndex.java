package io.lazuli.bluestore.cache;

import io.lazuli.device.memory.NativeMemory;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Maps the hashes of cached keys to their entries' locations, by linear probing in one array.
 * Several slots may bear the same hash; the caller compares the keys. A location is never 0.
 */
final class LocationIndex {
  static final int NONE = -1;

  private static final int MIN_SLOTS = 64;

  /** In native memory, but for the smallest table. */
  private LongBuffer slots = LongBuffer.allocate(MIN_SLOTS);

  private @Nullable ByteBuffer memory;
  private int size;

  /** Returns the first slot with the hash, or {@link #NONE}. */
  int first(int hash) {
    return search(hash, hash & (slots.capacity() - 1));
  }

  int next(int hash, int slot) {
    return search(hash, following(slot));
  }

  int location(int slot) {
    return (int) slots.get(slot);
  }

  void add(int hash, int location) {
    if (++size > slots.capacity() / 4 * 3) {
      rehash(slots.capacity() * 2);
    }
    place((long) hash << 32 | Integer.toUnsignedLong(location));
  }

  /** Empties a slot. Other entries may move, so earlier slot numbers are void. */
  void remove(int slot) {
    int mask = slots.capacity() - 1;
    int gap = slot;
    for (int at = following(gap); slots.get(at) != 0; at = following(at)) {
      int distanceFromHome = (at - hashOf(slots.get(at))) & mask;
      if (distanceFromHome >= ((at - gap) & mask)) {
        slots.put(gap, slots.get(at));
        gap = at;
      }
    }
    slots.put(gap, 0);
    if (--size < slots.capacity() / 8 && slots.capacity() > MIN_SLOTS) {
      rehash(slots.capacity() / 2);
    }
  }

  /** Forgets everything and frees the native memory. */
  void clear() {
    slots = LongBuffer.allocate(MIN_SLOTS);
    size = 0;
    replaceMemory(null);
  }

  long bytes() {
    return (long) slots.capacity() * Long.BYTES;
  }

  private void rehash(int count) {
    LongBuffer old = slots;
    ByteBuffer next = NativeMemory.allocate(count * Long.BYTES);
    slots = next.asLongBuffer();
    for (int slot = 0; slot < old.capacity(); slot++) {
      if (old.get(slot) != 0) {
        place(old.get(slot));
      }
    }
    replaceMemory(next);
  }

  private void replaceMemory(@Nullable ByteBuffer next) {
    if (memory != null) {
      NativeMemory.free(memory);
    }
    memory = next;
  }

  private int search(int hash, int from) {
    for (int slot = from; slots.get(slot) != 0; slot = following(slot)) {
      if (hashOf(slots.get(slot)) == hash) {
        return slot;
      }
    }
    return NONE;
  }

  private void place(long entry) {
    int slot = hashOf(entry) & (slots.capacity() - 1);
    while (slots.get(slot) != 0) {
      slot = following(slot);
    }
    slots.put(slot, entry);
  }

  private int following(int slot) {
    return (slot + 1) & (slots.capacity() - 1);
  }

  private static int hashOf(long entry) {
    return (int) (entry >> 32);
  }
}
