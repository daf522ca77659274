package io.lazuli.osd.ops.draft;

import static io.lazuli.bluestore.ObjectId.HEAD;
import static io.lazuli.protocol.encoding.Errno.E2BIG;
import static io.lazuli.protocol.encoding.Errno.EFBIG;
import static io.lazuli.protocol.encoding.Errno.EMSGSIZE;
import static io.lazuli.protocol.encoding.Errno.ENAMETOOLONG;
import static io.lazuli.protocol.encoding.Errno.ENOENT;
import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.object.Watcher;
import io.lazuli.osd.task.DataRange;
import io.lazuli.protocol.encoding.Errno;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * An object as one run of a request sees and changes it. Reads see the earlier changes. Offsets and
 * lengths are unsigned, as on the wire, and what a client may not do is a {@link Refusal}.
 */
public final class ObjectDraft {
  private final ObjectView view;
  private final long snap;
  private final @Nullable ObjectState original;
  private final FetchedData fetched;
  private final List<Change> changes = new ArrayList<>(4);
  private @Nullable Contents contents;
  private boolean exists;
  private boolean modified;
  private long size;
  private List<Watcher> watchers;
  private long workBytes;
  private long heapBytes;
  private long metadataBytes;

  /** A moment to which a draft can return. */
  public record Savepoint(
      int changeCount, boolean exists, boolean modified, long size, List<Watcher> watchers) {}

  /** Opens the head or a clone, whose state the caller has read from the view. */
  public ObjectDraft(ObjectView view, long snap, @Nullable ObjectState state, FetchedData fetched) {
    this.view = view;
    this.snap = snap;
    this.original = state;
    this.fetched = fetched;
    exists = state != null && !state.whiteout();
    size = state == null ? 0 : state.size();
    watchers = state == null ? List.of() : state.watchers();
    if (snapSet().clones().isEmpty()) {
      fetched.confineTo(size);
    }
  }

  /** The state before the request. */
  public @Nullable ObjectState original() {
    return original;
  }

  public SnapSet snapSet() {
    return original == null ? SnapSet.EMPTY : original.snapSet();
  }

  public long userVersion() {
    return original == null ? 0 : original.userVersion();
  }

  public Instant mtime() {
    return original == null ? Instant.EPOCH : original.mtime();
  }

  public boolean exists() {
    return exists;
  }

  public void requireExists() {
    Refusal.unless(exists, ENOENT);
  }

  /**
   * Like {@link #requireExists}, but a whiteout will do, as it does for Ceph's xattrs and watches.
   */
  public void requireStored() {
    Refusal.unless(exists || (original != null && original.whiteout()), ENOENT);
  }

  public long size() {
    return size;
  }

  /** Whether the request amounts to a write, even one that leaves every byte as it was. */
  public boolean isModified() {
    return modified;
  }

  /** The changes so far, in a list that the caller may take over once the run has ended. */
  public List<Change> changes() {
    return changes;
  }

  public Savepoint savepoint() {
    return new Savepoint(changes.size(), exists, modified, size, watchers);
  }

  public void restore(Savepoint savepoint) {
    changes.subList(savepoint.changeCount, changes.size()).clear();
    if (contents != null && contents.hasSeenMoreThan(savepoint.changeCount)) {
      contents = null;
    }
    exists = savepoint.exists;
    modified = savepoint.modified;
    size = savepoint.size;
    watchers = savepoint.watchers;
  }

  /** How many bytes of a range lie within the object. */
  public int clip(long offset, long length) {
    if (offset < 0 || offset >= size) {
      return 0;
    }
    return (int) (length < 0 ? size - offset : Math.min(length, size - offset));
  }

  /** Lends the part of a range that lies within the object, or returns null until it is fetched. */
  public @Nullable ByteBuf read(long offset, long length) {
    int count = clip(offset, length);
    if (count == 0) {
      return Unpooled.EMPTY_BUFFER;
    }
    charge(count, EOVERFLOW);
    if (changes.isEmpty() || contents().isUnchanged(offset, count)) {
      long source = changes.isEmpty() ? snap : contents().baseSnap();
      return fetched.get(new DataRange(source, offset, count));
    }
    chargeHeap(count, EOVERFLOW);
    return contents().read(offset, count, fetched);
  }

  /** The parts of a range that are not holes. */
  public List<Range> dataRanges(long offset, long length) {
    int count = clip(offset, length);
    return count == 0 ? List.of() : contents().dataRanges(offset, count).runs();
  }

  public @Nullable Bytes xattr(Bytes name) {
    requireStored();
    return contents().xattr(name);
  }

  public SortedMap<Bytes, Bytes> xattrs() {
    requireStored();
    return Collections.unmodifiableSortedMap(contents().xattrs());
  }

  public Bytes omapHeader() {
    return contents().omap().header();
  }

  public @Nullable Bytes omapGet(Bytes key) {
    Bytes value = key.length() > Limits.OMAP_KEY_BYTES ? null : contents().omap().get(key);
    if (value != null) {
      chargeHeap(heapBytesOf(key, value), EOVERFLOW);
    }
    return value;
  }

  /** As {@link ObjectStore#omapRange}. More than the request may hold is refused, not cut. */
  public NavigableMap<Bytes, Bytes> omapRange(
      Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes) {
    long room = Limits.REQUEST_HEAP_BYTES - heapBytes;
    int count = (int) Math.min(maxEntries, room / Limits.ENTRY_OVERHEAD_BYTES + 1);
    NavigableMap<Bytes, Bytes> entries =
        count == 0
            ? new TreeMap<>()
            : contents().omap().range(from, to, count, Math.min(maxBytes, room + 1));
    entries.forEach((key, value) -> chargeHeap(heapBytesOf(key, value), EOVERFLOW));
    return entries;
  }

  public void create() {
    exists = true;
    modified = true;
  }

  /** Removes the object, which must exist, and with it its watches. */
  public void remove() {
    requireExists();
    add(new Change.Remove(HEAD));
    exists = false;
    size = 0;
    watchers = List.of();
  }

  /** Creates the object or empties it of everything but its watches. */
  public void reset() {
    add(new Change.Remove(HEAD));
    create();
    size = 0;
  }

  /** Gives the head the contents of one of its clones. */
  public void rollBackTo(SnapSet.Clone clone) {
    add(new Change.Copy(clone.id(), HEAD, clone.size()));
    create();
    size = clone.size();
  }

  /**
   * Writes a borrowed buffer. Even an empty one creates the object and extends it to the offset.
   */
  public void write(long offset, ByteBuf data) {
    int length = data.readableBytes();
    checkRange(offset, length);
    charge(length, EMSGSIZE);
    if (length > 0) {
      add(new Change.Write(offset, data));
    } else if (offset > size) {
      add(new Change.Truncate(offset));
    }
    create();
    size = Math.max(size, offset + length);
  }

  /** Replaces the data. As in Ceph, replacing none by none is no write. */
  public void writeFull(ByteBuf data) {
    if (exists && size == 0 && !data.isReadable()) {
      return;
    }
    if (size > 0) {
      // Dropping the old data first spares the store from merging the last block.
      truncate(0);
    }
    write(0, data);
  }

  /** Sets the size of the object, if it exists. */
  public void truncate(long newSize) {
    if (exists) {
      checkRange(newSize, 0);
      add(new Change.Truncate(newSize));
      size = newSize;
    }
  }

  /** Makes a hole in the object, if it exists. A hole that reaches the end shortens the object. */
  public void zero(long offset, long length) {
    boolean reachesEnd =
        offset >= 0
            && offset < Limits.OBJECT_BYTES
            && length > 0
            && length <= Limits.OBJECT_BYTES
            && offset + length >= size;
    if (exists && reachesEnd) {
      if (offset < size) {
        truncate(offset);
      }
      return;
    }
    checkRange(offset, length);
    if (exists && length > 0) {
      add(new Change.Zero(offset, length));
    }
  }

  public void hint(AllocationHint hint) {
    add(new Change.Hint(hint));
    create();
  }

  public void setXattr(Bytes name, Bytes value) {
    Refusal.unless(name.length() <= Limits.XATTR_NAME_BYTES, ENAMETOOLONG);
    Refusal.unless(contents().xattrBytesWith(name, value) <= Limits.XATTR_TOTAL_BYTES, EFBIG);
    chargeMetadata(name, value);
    add(new Change.Xattr(name, value));
    create();
  }

  public void removeXattr(Bytes name) {
    requireExists();
    modified = true;
    if (name.length() <= Limits.XATTR_NAME_BYTES) {
      chargeMetadata(name, Bytes.EMPTY);
      add(new Change.Xattr(name, null));
    }
  }

  public void omapSet(Bytes key, Bytes value) {
    Refusal.unless(key.length() <= Limits.OMAP_KEY_BYTES, ENAMETOOLONG);
    Refusal.unless(value.length() <= Limits.OMAP_VALUE_BYTES, EFBIG);
    chargeMetadata(key, value);
    add(new Change.OmapEntry(key, value));
    create();
  }

  public void omapSetHeader(Bytes header) {
    Refusal.unless(header.length() <= Limits.OMAP_VALUE_BYTES, EFBIG);
    chargeMetadata(Bytes.EMPTY, header);
    add(new Change.OmapHeader(header));
    create();
  }

  public void omapRemove(Bytes key) {
    requireExists();
    modified = true;
    if (key.length() <= Limits.OMAP_KEY_BYTES) {
      chargeMetadata(key, Bytes.EMPTY);
      add(new Change.OmapEntry(key, null));
    }
  }

  public void omapRemoveRange(Bytes from, Bytes to) {
    requireExists();
    Refusal.unless(Math.max(from.length(), to.length()) <= Limits.OMAP_KEY_BYTES, ENAMETOOLONG);
    modified = true;
    if (from.compareTo(to) < 0) {
      chargeMetadata(from, to);
      add(new Change.OmapRemoveRange(from, to));
    }
  }

  /** Clears the omap; as in Ceph, that is no write if there is nothing to clear. */
  public void omapClear() {
    requireExists();
    if (!omapHeader().isEmpty() || !omapRange(Bytes.EMPTY, null, 1, 1).isEmpty()) {
      add(new Change.OmapClear());
    }
  }

  public List<Watcher> watchers() {
    return watchers;
  }

  public void setWatchers(List<Watcher> sorted) {
    watchers = sorted;
    modified = true;
  }

  /** Counts bytes against what one request may hold on the heap. Call it before they are made. */
  public void chargeHeap(long bytes, Errno ifTooMuch) {
    Refusal.unless(heapBytes + bytes <= Limits.REQUEST_HEAP_BYTES, ifTooMuch);
    heapBytes += bytes;
  }

  /** What the run has put on the heap. */
  public long heapBytes() {
    return heapBytes;
  }

  static long heapBytesOf(Bytes name, Bytes value) {
    return (long) Limits.ENTRY_OVERHEAD_BYTES + name.length() + value.length();
  }

  private void chargeMetadata(Bytes name, Bytes value) {
    long bytes = (long) name.length() + value.length();
    Refusal.unless(metadataBytes + bytes <= Limits.REQUEST_METADATA_BYTES, EMSGSIZE);
    chargeHeap(heapBytesOf(name, value), EMSGSIZE);
    metadataBytes += bytes;
  }

  private void charge(long bytes, Errno ifTooMuch) {
    Refusal.unless(workBytes + bytes <= Limits.REQUEST_WORK_BYTES, ifTooMuch);
    workBytes += bytes;
  }

  /** Refuses a range that no object can hold. */
  public static void checkRange(long offset, long length) {
    Refusal.unless(
        offset >= 0
            && offset < Limits.OBJECT_BYTES
            && length >= 0
            && length <= Limits.OBJECT_BYTES - offset,
        EFBIG);
  }

  private void add(Change change) {
    Refusal.unless(changes.size() < Limits.REQUEST_CHANGES, E2BIG);
    changes.add(change);
    modified = true;
  }

  private Contents contents() {
    if (contents == null) {
      contents = new Contents(view, snap, original);
    }
    contents.catchUp(changes);
    return contents;
  }
}
