package io.lazuli.osd.log;

import io.lazuli.protocol.op.RequestId;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * The entries after the tail, up to the head, in memory. They stay encoded and packed: an OSD holds
 * hundreds of thousands and rarely looks at one.
 */
public final class PgLog {
  private PackedEntries entries = new PackedEntries();
  private Version tail;
  private Version head;

  /** Built at the first look-up, so that only primaries pay for it. */
  private @Nullable RequestIndex byRequest;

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
    return entries.size();
  }

  /** The size of all entries together. */
  public long bytes() {
    return entries.totalBytes();
  }

  public byte[] encodedAt(long counter) {
    if (counter <= tail.counter() || counter > head.counter()) {
      throw new IllegalArgumentException("entry " + counter + " is not in " + this);
    }
    return entries.get((int) (counter - tail.counter() - 1));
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
    entries.add(encoded);
    head = version;
    if (byRequest != null && size() <= byRequest.capacity()) {
      addTo(byRequest, version.counter(), encoded);
    } else {
      dropIndex();
    }
  }

  /** Takes the newest entry back. */
  public LogEntry removeHead() {
    LogEntry entry = entryAt(head.counter());
    head = versionAt(head.counter() - 1);
    entries.removeNewest();
    dropIndex();
    return entry;
  }

  /** Forgets the entries up to and including this one. */
  public void trimTo(long counter) {
    if (counter > tail.counter()) {
      Version newTail = versionAt(counter);
      entries.removeOldest((int) (counter - tail.counter()));
      tail = newTail;
    }
  }

  /** The entry that a request made, if it is still in the log. */
  public @Nullable LogEntry find(RequestId request) {
    if (byRequest == null) {
      byRequest = newIndex();
    }
    long counter = byRequest.find(RequestIds.fingerprint(request), tail.counter());
    byte[] encoded = counter == RequestIndex.NONE ? null : encodedAt(counter);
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
    List<byte[]> newer = new ArrayList<>();
    for (long counter = base.counter() + 1; counter <= head.counter(); counter++) {
      newer.add(encodedAt(counter));
    }
    return new LogSegment(tail, base, newer);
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

  /** A log with the same entries. */
  public PgLog duplicate() {
    PgLog copy = new PgLog(tail);
    copy.entries = entries.duplicate();
    copy.head = head;
    return copy;
  }

  private Version versionAt(long counter) {
    if (counter == head.counter()) {
      return head;
    }
    return counter == tail.counter() ? tail : LogEntry.versionOf(encodedAt(counter));
  }

  private RequestIndex newIndex() {
    RequestIndex index = new RequestIndex(size());
    for (long counter = tail.counter() + 1; counter <= head.counter(); counter++) {
      addTo(index, counter, encodedAt(counter));
    }
    return index;
  }

  private static void addTo(RequestIndex index, long counter, byte[] encoded) {
    RequestId request = LogEntry.requestOf(encoded);
    if (request != null) {
      index.add(counter, RequestIds.fingerprint(request));
    }
  }

  @Override
  public String toString() {
    return "log (" + tail + ", " + head + "]";
  }
}
