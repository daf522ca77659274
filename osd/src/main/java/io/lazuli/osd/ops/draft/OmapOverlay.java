package io.lazuli.osd.ops.draft;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.osd.object.ObjectView;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A request's omap changes, over the entries that the object had. */
final class OmapOverlay {
  private final ObjectView view;
  private final long baseSnap;
  private final NavigableMap<Bytes, Bytes> added = new TreeMap<>();

  /** Disjoint ranges of old keys that are gone: first key to end. */
  private final NavigableMap<Bytes, Bytes> removed = new TreeMap<>();

  private boolean hasBase;
  private @Nullable Bytes header;

  OmapOverlay(ObjectView view, long baseSnap, boolean hasBase) {
    this.view = view;
    this.baseSnap = baseSnap;
    this.hasBase = hasBase;
  }

  void put(Bytes key, @Nullable Bytes value) {
    if (value == null) {
      removeRange(key, key.successor());
    } else {
      added.put(key, value);
    }
  }

  void removeRange(Bytes from, Bytes to) {
    added.subMap(from, to).clear();
    Map.Entry<Bytes, Bytes> before = removed.floorEntry(from);
    Bytes start = before != null && before.getValue().compareTo(from) >= 0 ? before.getKey() : from;
    Map.Entry<Bytes, Bytes> last = removed.floorEntry(to);
    Bytes end = last != null && last.getValue().compareTo(to) > 0 ? last.getValue() : to;
    removed.subMap(start, end).clear();
    removed.put(start, end);
  }

  void setHeader(Bytes value) {
    header = value;
  }

  void clear() {
    added.clear();
    hasBase = false;
    header = null;
  }

  Bytes header() {
    return header != null ? header : hasBase ? view.omapHeader(baseSnap) : Bytes.EMPTY;
  }

  @Nullable Bytes get(Bytes key) {
    Bytes value = added.get(key);
    return value != null || !hasBase || !firstKept(key).equals(key)
        ? value
        : view.omapGet(baseSnap, List.of(key)).get(key);
  }

  /** As {@link ObjectStore#omapRange}. */
  NavigableMap<Bytes, Bytes> range(Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes) {
    if (to != null && from.compareTo(to) >= 0) {
      return new TreeMap<>();
    }
    NavigableMap<Bytes, Bytes> merged = new TreeMap<>();
    Bytes unreadFrom = hasBase ? readBase(merged, from, to, maxEntries, maxBytes) : null;
    Bytes end = unreadFrom != null ? unreadFrom : to;
    Map<Bytes, Bytes> newer = end == null ? added.tailMap(from) : added.subMap(from, end);
    newer.entrySet().stream()
        .limit(maxEntries)
        .forEach(entry -> merged.put(entry.getKey(), entry.getValue()));
    long bytes = cutToLimits(merged, maxEntries, maxBytes);
    if (unreadFrom != null && merged.size() < maxEntries && bytes < maxBytes) {
      // Old values that reached the byte limit were replaced by shorter ones.
      merged.putAll(range(unreadFrom, to, maxEntries - merged.size(), maxBytes - bytes));
    }
    return merged;
  }

  /** Reads the old entries that remain; returns where a limit stopped that, if one did. */
  private @Nullable Bytes readBase(
      NavigableMap<Bytes, Bytes> into,
      Bytes from,
      @Nullable Bytes to,
      int maxEntries,
      long maxBytes) {
    long bytes = 0;
    Bytes start = firstKept(from);
    while (to == null || start.compareTo(to) < 0) {
      Bytes gap = removed.higherKey(start);
      Bytes end = gap == null || (to != null && to.compareTo(gap) < 0) ? to : gap;
      for (Map.Entry<Bytes, Bytes> entry :
          view.omapRange(baseSnap, start, end, maxEntries - into.size(), maxBytes - bytes)
              .entrySet()) {
        into.put(entry.getKey(), entry.getValue());
        bytes += sizeOf(entry);
      }
      if (into.size() >= maxEntries || bytes >= maxBytes) {
        return into.lastKey().successor();
      }
      if (gap == null) {
        break;
      }
      start = firstKept(gap);
    }
    return null;
  }

  /** The first key from this one on that no removal covers. */
  private Bytes firstKept(Bytes key) {
    Map.Entry<Bytes, Bytes> range = removed.floorEntry(key);
    return range != null && range.getValue().compareTo(key) > 0 ? range.getValue() : key;
  }

  private static long cutToLimits(
      NavigableMap<Bytes, Bytes> entries, int maxEntries, long maxBytes) {
    int count = 0;
    long bytes = 0;
    for (Map.Entry<Bytes, Bytes> entry : entries.entrySet()) {
      bytes += sizeOf(entry);
      if (++count >= maxEntries || bytes >= maxBytes) {
        entries.tailMap(entry.getKey(), false).clear();
        break;
      }
    }
    return bytes;
  }

  private static long sizeOf(Map.Entry<Bytes, Bytes> entry) {
    return (long) entry.getKey().length() + entry.getValue().length();
  }
}
