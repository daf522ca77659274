package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.Bytes;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The 2Q cache. A new key waits in a probation queue. Only a key that is wanted again after it left
 * gets into the main queue, where it stays for as long as it is hit once a round. So a scan cannot
 * push out what is in real use. Not thread-safe.
 *
 * <p>Entries are packed into segments outside the heap. As objects they would take twice the memory
 * and fill the collector's pauses, and what the cache gave up could not go to RocksDB.
 */
final class TwoQueueCache {
  /** Larger entries are not cached. */
  private static final int MAX_ENTRY_BYTES = Segment.BYTES / 4;

  /** Probation takes whatever the main queue does not need, and can always keep this share. */
  private static final int PROBATION_PERCENT = 20;

  private final LocationIndex index = new LocationIndex();
  private final Deque<Segment> probation = new ArrayDeque<>();
  private final Deque<Segment> main = new ArrayDeque<>();
  private final BitSet numbersInUse = new BitSet();
  private Segment[] segments = new Segment[0];
  private @Nullable Segment spare;
  private long trafficBytes;

  /** Hashes of keys that were recently turned away or let go, each overwriting an older one. */
  private final int[] ghosts;

  /** How far back the cache remembers keys follows from the size that it will typically have. */
  TwoQueueCache(long typicalBytes) {
    ghosts =
        new int[Integer.highestOneBit((int) Math.max(64, Math.min(typicalBytes >> 8, 1 << 20)))];
  }

  @Nullable Bytes get(Bytes key) {
    int slot = find(key.hashCode(), key);
    if (slot == LocationIndex.NONE) {
      return null;
    }
    segment(slot).markHit(entry(slot));
    byte[] value = segment(slot).value(entry(slot));
    trafficBytes += key.length() + value.length;
    return Bytes.wrap(value);
  }

  void put(Bytes key, Bytes value) {
    int hash = key.hashCode();
    int slot = find(hash, key);
    boolean proven = slot == LocationIndex.NONE ? isGhost(hash) : segment(slot).inMainQueue;
    if (slot != LocationIndex.NONE) {
      if (segment(slot).replace(entry(slot), value.array())) {
        return;
      }
      index.remove(slot);
    }
    if (key.length() + value.length() <= MAX_ENTRY_BYTES) {
      trafficBytes += key.length() + value.length();
      append(proven, hash, key.array(), value.array());
    }
  }

  /** Notes that a key was missed, and tells whether that happened not long ago too. */
  boolean missedAgain(Bytes key) {
    int hash = key.hashCode();
    boolean again = isGhost(hash);
    remember(hash);
    return again;
  }

  void remove(Bytes key) {
    int slot = find(key.hashCode(), key);
    if (slot != LocationIndex.NONE) {
      index.remove(slot);
    }
  }

  /** Evicts the oldest segments until the cache is within a size, or empty. */
  void shrink(long maxBytes) {
    while (bytes() > maxBytes && !(probation.isEmpty() && main.isEmpty())) {
      boolean probationIsLong =
          (long) probation.size() * Segment.BYTES > maxBytes * PROBATION_PERCENT / 100;
      evict((probationIsLong || main.isEmpty() ? probation : main).removeFirst());
    }
  }

  long bytes() {
    return (long) (probation.size() + main.size()) * Segment.BYTES + index.bytes();
  }

  /** Returns all that was served or taken in so far. */
  long trafficBytes() {
    return trafficBytes;
  }

  /** Forgets everything and frees the native memory. */
  void clear() {
    numbersInUse.stream().forEach(number -> segments[number].free());
    numbersInUse.clear();
    segments = new Segment[0];
    spare = null;
    probation.clear();
    main.clear();
    index.clear();
  }

  private void evict(Segment oldest) {
    for (int entry = 0; entry < oldest.end(); entry = oldest.next(entry)) {
      int hash = oldest.hash(entry);
      int slot = index.first(hash);
      while (slot != LocationIndex.NONE && index.location(slot) != location(oldest, entry)) {
        slot = index.next(hash, slot);
      }
      if (slot == LocationIndex.NONE) {
        continue;
      }
      index.remove(slot);
      if (!oldest.inMainQueue) {
        remember(hash);
      } else if (oldest.wasHit(entry)) {
        append(true, hash, oldest.key(entry), oldest.value(entry));
      }
    }
    if (spare != null) {
      spare.free();
      numbersInUse.clear(spare.number);
      Arrays.fill(segments, spare.number, spare.number + 1, null);
    }
    oldest.clear();
    spare = oldest;
  }

  private void append(boolean toMain, int hash, byte[] key, byte[] value) {
    Deque<Segment> queue = toMain ? main : probation;
    if (queue.isEmpty() || !queue.getLast().hasRoomFor(key, value)) {
      queue.addLast(emptySegment());
      queue.getLast().inMainQueue = toMain;
    }
    Segment newest = queue.getLast();
    index.add(hash, location(newest, newest.append(hash, key, value)));
  }

  private Segment emptySegment() {
    Segment reused = spare;
    if (reused != null) {
      spare = null;
      return reused;
    }
    int number = numbersInUse.nextClearBit(1);
    if (number >= segments.length) {
      segments = Arrays.copyOf(segments, 2 * number);
    }
    segments[number] = new Segment(number);
    numbersInUse.set(number);
    return segments[number];
  }

  private int find(int hash, Bytes key) {
    int slot = index.first(hash);
    while (slot != LocationIndex.NONE && !segment(slot).hasKey(entry(slot), key.array())) {
      slot = index.next(hash, slot);
    }
    return slot;
  }

  private Segment segment(int slot) {
    return segments[index.location(slot) >>> Segment.SHIFT];
  }

  private int entry(int slot) {
    return index.location(slot) & (Segment.BYTES - 1);
  }

  private static int location(Segment segment, int entry) {
    return segment.number << Segment.SHIFT | entry;
  }

  private boolean isGhost(int hash) {
    return ghosts[hash & (ghosts.length - 1)] == hash;
  }

  private void remember(int hash) {
    ghosts[hash & (ghosts.length - 1)] = hash;
  }
}
