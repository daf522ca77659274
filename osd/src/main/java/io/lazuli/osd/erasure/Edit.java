package io.lazuli.osd.erasure;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Mutation;
import io.lazuli.osd.object.Ranges;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A mutation reduced to its net effect. The new head is a base, cut to {@link #keptBytes}, with
 * ranges written and zeroed that do not overlap, and then set to its final size.
 */
final class Edit {
  private final Mutation mutation;
  private final NavigableMap<Long, ByteBuf> written = new TreeMap<>();
  private final List<Change> cloneChanges = new ArrayList<>();
  private final List<Change> headChanges = new ArrayList<>();
  private Ranges zeroed = Ranges.NONE;
  private boolean replacesHead;
  private Change.@Nullable Copy rollback;
  private long baseSize;
  private long keptBytes;

  Edit(Mutation mutation) {
    this.mutation = mutation;
    this.baseSize = oldSize();
    this.keptBytes = baseSize;
    mutation.changes().forEach(this::take);
  }

  boolean createsObject() {
    return mutation.before() == null;
  }

  long oldSize() {
    return mutation.before() == null ? 0 : mutation.before().size();
  }

  long newSize() {
    return mutation.after() == null ? 0 : mutation.after().size();
  }

  /** Whether the old head is dropped, for nothing or for a clone, rather than changed in place. */
  boolean replacesHead() {
    return replacesHead;
  }

  /** The step that makes the head a copy of a clone, if there is one. */
  Change.@Nullable Copy rollback() {
    return rollback;
  }

  /** Where the base's data can be read before the mutation. */
  long baseSnapshot() {
    return rollback == null || newClones().contains(rollback.sourceSnap())
        ? ObjectId.HEAD
        : rollback.sourceSnap();
  }

  long baseSize() {
    return baseSize;
  }

  long keptBytes() {
    return keptBytes;
  }

  /** Borrowed buffers, by logical offset. */
  NavigableMap<Long, ByteBuf> written() {
    return written;
  }

  Ranges writtenRanges() {
    List<Range> ranges = new ArrayList<>(written.size());
    written.forEach((offset, data) -> ranges.add(new Range(offset, data.readableBytes())));
    return Ranges.covering(ranges);
  }

  /** What becomes a hole among the kept bytes. */
  Ranges zeroed() {
    return zeroed.runs().isEmpty()
        ? zeroed
        : zeroed.intersect(Ranges.of(0, keptBytes)).minus(writtenRanges());
  }

  /** The making, changing and removing of clones, which every shard does alike. */
  List<Change> cloneChanges() {
    return cloneChanges;
  }

  /** The changes to the new head's attributes and omap, which every shard makes alike. */
  List<Change> headChanges() {
    return headChanges;
  }

  List<Long> newClones() {
    List<Long> clones = new ArrayList<>();
    for (Change change : cloneChanges) {
      if (change instanceof Change.Copy copy) {
        clones.add(copy.targetSnap());
      }
    }
    return clones;
  }

  /** Whether a shard that misses this, but none of its rows, needs only the head's attributes. */
  boolean changesOnlyRowsAndAttributes() {
    return !replacesHead
        && cloneChanges.isEmpty()
        && headChanges.stream()
            .allMatch(
                change ->
                    change instanceof Change.SetState
                        || change instanceof Change.Xattr
                        || change instanceof Change.Hint);
  }

  private void take(Change change) {
    if (change instanceof Change.Write write) {
      erase(write.offset(), write.offset() + write.data().readableBytes());
      written.put(write.offset(), write.data());
    } else if (change instanceof Change.Zero zero) {
      erase(zero.offset(), zero.offset() + zero.length());
      List<Range> runs = new ArrayList<>(zeroed.runs());
      runs.add(new Range(zero.offset(), zero.length()));
      zeroed = Ranges.covering(runs);
    } else if (change instanceof Change.Truncate truncate) {
      erase(truncate.size(), Long.MAX_VALUE);
      keptBytes = Math.min(keptBytes, truncate.size());
    } else if (change instanceof Change.Copy copy && copy.targetSnap() == ObjectId.HEAD) {
      restart(copy);
    } else if (change instanceof Change.Remove remove && remove.snap() == ObjectId.HEAD) {
      restart(null);
    } else if (change instanceof Change.Copy
        || change instanceof Change.Remove
        || (change instanceof Change.SetState state && state.snap() != ObjectId.HEAD)) {
      cloneChanges.add(change);
    } else {
      headChanges.add(change);
    }
  }

  private void restart(Change.@Nullable Copy from) {
    replacesHead = true;
    rollback = from;
    baseSize = from == null ? 0 : from.size();
    keptBytes = baseSize;
    written.clear();
    zeroed = Ranges.NONE;
    headChanges.clear();
  }

  /** Takes a range out of what has been written so far. */
  private void erase(long start, long end) {
    if (!written.isEmpty()) {
      splitAt(start);
      splitAt(end);
      written.subMap(start, end).clear();
    }
  }

  private void splitAt(long offset) {
    Map.Entry<Long, ByteBuf> before = written.lowerEntry(offset);
    if (before != null && offset - before.getKey() < before.getValue().readableBytes()) {
      ByteBuf data = before.getValue();
      int left = (int) (offset - before.getKey());
      written.put(before.getKey(), data.slice(data.readerIndex(), left));
      written.put(offset, data.slice(data.readerIndex() + left, data.readableBytes() - left));
    }
  }
}
