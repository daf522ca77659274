package io.lazuli.osd.log;

import io.lazuli.protocol.op.RequestId;
import io.netty.util.collection.LongObjectHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The entries after the tail, up to the head, in memory. They stay encoded, one array each: an OSD
 * holds hundreds of thousands, rarely looks at one, and the collector has to copy them all.
 */
public final class PgLog {
  private static final byte[] VACANT = new byte[0];

  private byte[][] ring = vacantRing(8);
  private Version tail;
  private Version head;
  private long bytes;

  /** By fingerprint. Built at the first look-up, so that only primaries pay for it. */
  private @Nullable LongObjectHashMap<byte[]> byRequest;

  /** An empty log that goes on after {@code tail}. */
  public PgLog(Version tail) {
    this.tail = tail;
    this.head = tail;
  }

  /** The version before the oldest entry. */
  public Version tail() {
    return tail;
  }

  /** The newest version. */
  public Version head() {
    return head;
  }

  public int size() {
    return (int) (head.counter() - tail.counter());
  }

  /** The size of all entries together. */
  public long bytes() {
    return bytes;
  }

  public byte[] encodedAt(long counter) {
    if (counter <= tail.counter() || counter > head.counter()) {
      throw new IllegalArgumentException("entry " + counter + " is not in " + this);
    }
    return ring[slot(counter)];
  }

  public LogEntry entryAt(long counter) {
    return LogEntry.decode(encodedAt(counter));
  }

  /** Whether this history passes through the version, as far as the log can tell. */
  public boolean contains(Version version) {
    return version.counter() >= tail.counter()
        && version.counter() <= head.counter()
        && versionAt(version.counter()).equals(version);
  }

  public void append(Version version, byte[] encoded) {
    if (version.counter() != head.counter() + 1 || version.epoch().isBefore(head.epoch())) {
      throw new IllegalStateException(version + " does not follow " + this);
    }
    if (size() == ring.length) {
      grow();
    }
    ring[slot(version.counter())] = encoded;
    head = version;
    bytes += encoded.length;
    index(encoded);
  }

  /** Takes the newest entry back. */
  public LogEntry removeHead() {
    LogEntry entry = entryAt(head.counter());
    vacate(head.counter());
    head = versionAt(head.counter() - 1);
    return entry;
  }

  /** Forgets the entries up to and including this one. */
  public void trimTo(long counter) {
    if (counter > tail.counter()) {
      Version newTail = versionAt(counter);
      for (long old = tail.counter() + 1; old <= counter; old++) {
        vacate(old);
      }
      tail = newTail;
    }
  }

  /** The entry that a request made, if it is still in the log. */
  public @Nullable LogEntry find(RequestId request) {
    if (byRequest == null) {
      byRequest = new LongObjectHashMap<>();
      for (long counter = tail.counter() + 1; counter <= head.counter(); counter++) {
        index(encodedAt(counter));
      }
    }
    byte[] encoded = byRequest.get(RequestIds.fingerprint(request));
    return encoded != null && request.equals(LogEntry.requestOf(encoded))
        ? LogEntry.decode(encoded)
        : null;
  }

  /** Frees the memory that {@link #find} took. */
  public void dropIndex() {
    byRequest = null;
  }

  /** What a copy whose log ends at {@code theirHead} needs: all of it, if they have diverged. */
  public LogSegment segmentFor(Version theirHead) {
    Version base = contains(theirHead) ? theirHead : tail;
    List<byte[]> entries = new ArrayList<>();
    for (long counter = base.counter() + 1; counter <= head.counter(); counter++) {
      entries.add(encodedAt(counter));
    }
    return new LogSegment(tail, base, entries);
  }

  /** The counter of the newest version in both histories; empty if they have none in common. */
  public OptionalLong lastShared(LogSegment other) {
    long oldest = Math.max(tail.counter(), other.base().counter());
    for (long at = Math.min(head.counter(), other.headCounter()); at >= oldest; at--) {
      if (versionAt(at).equals(other.versionAt(at))) {
        return OptionalLong.of(at);
      }
    }
    return OptionalLong.empty();
  }

  /** A log with the same entries, which it shares with this one. */
  public PgLog duplicate() {
    PgLog copy = new PgLog(tail);
    copy.ring = ring.clone();
    copy.head = head;
    copy.bytes = bytes;
    return copy;
  }

  private Version versionAt(long counter) {
    return counter == tail.counter() ? tail : LogEntry.versionOf(encodedAt(counter));
  }

  private void index(byte[] encoded) {
    if (byRequest != null) {
      RequestId request = LogEntry.requestOf(encoded);
      if (request != null) {
        byRequest.put(RequestIds.fingerprint(request), encoded);
      }
    }
  }

  private void vacate(long counter) {
    if (byRequest != null) {
      RequestId request = LogEntry.requestOf(ring[slot(counter)]);
      if (request != null) {
        byRequest.remove(RequestIds.fingerprint(request));
      }
    }
    bytes -= ring[slot(counter)].length;
    ring[slot(counter)] = VACANT;
  }

  private void grow() {
    byte[][] larger = vacantRing(ring.length * 2);
    for (long counter = tail.counter() + 1; counter <= head.counter(); counter++) {
      larger[(int) (counter & (larger.length - 1))] = ring[slot(counter)];
    }
    ring = larger;
  }

  private int slot(long counter) {
    return (int) (counter & (ring.length - 1));
  }

  private static byte[][] vacantRing(int slots) {
    byte[][] ring = new byte[slots][];
    Arrays.fill(ring, VACANT);
    return ring;
  }

  @Override
  public String toString() {
    return "log (" + tail + ", " + head + "]";
  }
}
