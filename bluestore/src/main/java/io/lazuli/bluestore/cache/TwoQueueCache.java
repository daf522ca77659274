package io.lazuli.bluestore.cache;

import io.lazuli.bluestore.Bytes;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The 2Q cache. A new key waits in a short FIFO; only a key that is wanted again after it left gets
 * into the main LRU queue, so a scan cannot push out what is in real use. Not thread-safe.
 *
 * <p>Values are encoded records and data blocks. As plain arrays they are cheap for the garbage
 * collector, and their memory is known exactly.
 */
public final class TwoQueueCache {
  /** The heap that an entry takes besides its key's and value's bytes. */
  private static final int ENTRY_BYTES = 160;

  private static final int PROBATION_PERCENT = 15;

  /** A cached value. */
  public static final class Entry {
    private final Bytes key;
    private volatile @Nullable Bytes value;
    private long sequence;
    private int weight;
    private @Nullable Queue queue;
    private Entry older = this;
    private Entry newer = this;

    private Entry(Bytes key) {
      this.key = key;
    }

    /** Returns the value, or null for a record known to be absent or a block not yet read. */
    public @Nullable Bytes value() {
      return value;
    }

    /** Supplies a reserved entry's value. Any thread may; it is harmless after a removal. */
    public void fill(Bytes block) {
      value = block;
    }
  }

  private static final class Queue {
    final Entry ends = new Entry(Bytes.EMPTY);
    long bytes;

    void add(Entry entry) {
      entry.queue = this;
      entry.older = ends.older;
      entry.newer = ends;
      ends.older.newer = entry;
      ends.older = entry;
      bytes += entry.weight;
    }

    Entry oldest() {
      return ends.newer;
    }
  }

  private final Map<Bytes, Entry> entries = new HashMap<>();
  private final Queue probation = new Queue();
  private final Queue main = new Queue();

  /** Hashes of keys that were recently turned away or let go, each overwriting an older one. */
  private final int[] ghosts;

  TwoQueueCache(long maxBytes) {
    ghosts = new int[Integer.highestOneBit((int) Math.max(64, Math.min(maxBytes >> 9, 1 << 20)))];
  }

  @Nullable Entry get(Bytes key) {
    Entry entry = entries.get(key);
    if (entry != null && entry.queue == main) {
      unlink(entry);
      main.add(entry);
    }
    return entry;
  }

  /**
   * Sets a record, which cannot be evicted until the transaction of that sequence has committed.
   */
  void put(Bytes key, @Nullable Bytes value, long sequence) {
    Entry entry = entries.computeIfAbsent(key, Entry::new);
    boolean proven = entry.queue == null ? isGhost(key) : entry.queue == main;
    unlink(entry);
    entry.value = value;
    entry.sequence = sequence;
    entry.weight = ENTRY_BYTES + key.length() + (value == null ? 0 : value.length());
    (proven ? main : probation).add(entry);
  }

  /**
   * Makes room for a value that is being read, if its key was asked for not long ago. Data that is
   * read once thus costs neither memory nor a copy.
   */
  @Nullable Entry reserve(Bytes key, int valueBytes) {
    if (!isGhost(key)) {
      remember(key);
      return null;
    }
    Entry entry = entries.computeIfAbsent(key, Entry::new);
    unlink(entry);
    entry.weight = ENTRY_BYTES + key.length() + valueBytes;
    main.add(entry);
    return entry;
  }

  void remove(Bytes key) {
    Entry entry = entries.remove(key);
    if (entry != null) {
      unlink(entry);
    }
  }

  /** Evicts down to a size, as far as that takes nothing newer than the committed sequence. */
  void shrink(long maxBytes, long committed) {
    long probationBytes = maxBytes * PROBATION_PERCENT / 100;
    while (probation.bytes > probationBytes && probation.oldest().sequence <= committed) {
      remember(probation.oldest().key);
      remove(probation.oldest().key);
    }
    while (main.bytes > maxBytes - probationBytes && main.oldest().sequence <= committed) {
      remove(main.oldest().key);
    }
  }

  long bytes() {
    return probation.bytes + main.bytes;
  }

  private static void unlink(Entry entry) {
    if (entry.queue != null) {
      entry.queue.bytes -= entry.weight;
      entry.older.newer = entry.newer;
      entry.newer.older = entry.older;
      entry.older = entry;
      entry.newer = entry;
      entry.queue = null;
    }
  }

  private boolean isGhost(Bytes key) {
    int hash = key.hashCode();
    return ghosts[ghostSlot(hash)] == hash;
  }

  private void remember(Bytes key) {
    int hash = key.hashCode();
    ghosts[ghostSlot(hash)] = hash;
  }

  private int ghostSlot(int hash) {
    return (hash * 0x9e3779b9) >>> Integer.numberOfLeadingZeros(ghosts.length - 1);
  }
}
