package io.lazuli.bluestore.cache;

/**
 * Maps the hashes of cached keys to their entries' locations, by linear probing in one array.
 * Several slots may bear the same hash; the caller compares the keys. A location is never 0.
 */
final class LocationIndex {
  static final int NONE = -1;

  private long[] slots = new long[64];
  private int size;

  /** Returns the first slot with the hash, or {@link #NONE}. */
  int first(int hash) {
    return search(hash, hash & (slots.length - 1));
  }

  int next(int hash, int slot) {
    return search(hash, following(slot));
  }

  int location(int slot) {
    return (int) slots[slot];
  }

  void add(int hash, int location) {
    if (++size > slots.length / 4 * 3) {
      long[] old = slots;
      slots = new long[old.length * 2];
      for (long entry : old) {
        if (entry != 0) {
          place(entry);
        }
      }
    }
    place((long) hash << 32 | Integer.toUnsignedLong(location));
  }

  /** Empties a slot, and moves up the entries that had to step over it. */
  void remove(int slot) {
    int mask = slots.length - 1;
    int gap = slot;
    for (int at = following(gap); slots[at] != 0; at = following(at)) {
      int distanceFromHome = (at - hashOf(slots[at])) & mask;
      if (distanceFromHome >= ((at - gap) & mask)) {
        slots[gap] = slots[at];
        gap = at;
      }
    }
    slots[gap] = 0;
    size--;
  }

  long bytes() {
    return (long) slots.length * Long.BYTES;
  }

  private int search(int hash, int from) {
    for (int slot = from; slots[slot] != 0; slot = following(slot)) {
      if (hashOf(slots[slot]) == hash) {
        return slot;
      }
    }
    return NONE;
  }

  private void place(long entry) {
    int slot = hashOf(entry) & (slots.length - 1);
    while (slots[slot] != 0) {
      slot = following(slot);
    }
    slots[slot] = entry;
  }

  private int following(int slot) {
    return (slot + 1) & (slots.length - 1);
  }

  private static int hashOf(long entry) {
    return (int) (entry >> 32);
  }
}
