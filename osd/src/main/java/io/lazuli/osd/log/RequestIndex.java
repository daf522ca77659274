package io.lazuli.osd.log;

/**
 * Finds a log's entries by the fingerprints of their requests. It is a hash table whose chains run
 * from newer entries to older ones, so trimming the log needs no work here: a search just ends at
 * the tail. Entries are known by their counters.
 */
final class RequestIndex {
  /** No entry has this counter, and no tail lies before it. */
  static final long NONE = 0;

  private final long[] newestInBucket;

  // By counter, in a ring.
  private final long[] olderInBucket;
  private final long[] fingerprints;

  /** Makes room for a log of more than so many entries. */
  RequestIndex(int entries) {
    int capacity = Integer.highestOneBit(Math.max(4, entries)) * 2;
    newestInBucket = new long[capacity];
    olderInBucket = new long[capacity];
    fingerprints = new long[capacity];
  }

  /** The longest log that this index can serve. */
  int capacity() {
    return fingerprints.length;
  }

  /** The counter must be higher than all that were added before. */
  void add(long counter, long fingerprint) {
    fingerprints[slot(counter)] = fingerprint;
    olderInBucket[slot(counter)] = newestInBucket[slot(fingerprint)];
    newestInBucket[slot(fingerprint)] = counter;
  }

  /** The newest entry after {@code tail} with this fingerprint, or {@link #NONE}. */
  long find(long fingerprint, long tail) {
    long counter = newestInBucket[slot(fingerprint)];
    while (counter > tail && fingerprints[slot(counter)] != fingerprint) {
      counter = olderInBucket[slot(counter)];
    }
    return counter > tail ? counter : NONE;
  }

  private int slot(long key) {
    return (int) (key & (capacity() - 1));
  }
}
