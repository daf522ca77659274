package io.lazuli.osd.ops.draft;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.bluestore.Bytes;
import io.lazuli.osd.object.Change;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.object.Ranges;
import io.lazuli.osd.task.DataRange;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What an object holds after some changes. Built only for a request that reads what it changed. */
final class Contents {
  private final ObjectView view;
  private long baseSnap;
  private boolean hasBase;
  private DataOverlay data;
  private OmapOverlay omap;

  /** All xattrs, once one has changed. */
  private @Nullable NavigableMap<Bytes, Bytes> xattrs;

  private long xattrBytes;
  private int applied;

  Contents(ObjectView view, long snap, @Nullable ObjectState state) {
    this.view = view;
    baseSnap = snap;
    hasBase = state != null;
    data = new DataOverlay(state == null ? 0 : state.size());
    omap = new OmapOverlay(view, snap, hasBase);
  }

  /** Takes in the changes that were added to the list since the last call. */
  void catchUp(List<Change> changes) {
    while (applied < changes.size()) {
      apply(changes.get(applied++));
    }
  }

  boolean hasSeenMoreThan(int changeCount) {
    return applied > changeCount;
  }

  OmapOverlay omap() {
    return omap;
  }

  long baseSnap() {
    return baseSnap;
  }

  /** Whether a range holds just what it holds in {@link #baseSnap}. */
  boolean isUnchanged(long offset, int length) {
    return data.isUnchanged(offset, length);
  }

  /** Lends the bytes of a range within the object, or returns null until they are fetched. */
  @Nullable ByteBuf read(long offset, int length, FetchedData fetched) {
    int baseLength = data.baseLength(offset, length);
    ByteBuf base =
        baseLength == 0
            ? Unpooled.EMPTY_BUFFER
            : fetched.get(new DataRange(baseSnap, offset, baseLength));
    return base == null ? null : data.compose(offset, length, base);
  }

  Ranges dataRanges(long offset, int length) {
    int baseLength = data.baseLength(offset, length);
    return data.dataRanges(
        offset,
        length,
        baseLength == 0 ? List.of() : view.dataRanges(baseSnap, offset, baseLength));
  }

  @Nullable Bytes xattr(Bytes name) {
    return xattrs == null && hasBase ? view.xattr(baseSnap, name) : xattrs().get(name);
  }

  NavigableMap<Bytes, Bytes> xattrs() {
    if (xattrs == null) {
      xattrs = hasBase ? view.xattrs(baseSnap) : new TreeMap<>();
      xattrBytes =
          xattrs.entrySet().stream()
              .mapToLong(entry -> sizeOf(entry.getKey(), entry.getValue()))
              .sum();
    }
    return xattrs;
  }

  /** The size of all xattrs if one of them had this value. */
  long xattrBytesWith(Bytes name, @Nullable Bytes value) {
    Bytes old = xattrs().get(name);
    return xattrBytes - sizeOf(name, old) + sizeOf(name, value);
  }

  private void apply(Change change) {
    if (change instanceof Change.Write write) {
      data.put(write.offset(), write.data().readableBytes(), write.data());
    } else if (change instanceof Change.Zero zero) {
      data.put(zero.offset(), zero.length(), null);
    } else if (change instanceof Change.Truncate truncate) {
      data.truncate(truncate.size());
    } else if (change instanceof Change.Xattr xattr) {
      xattrBytes = xattrBytesWith(xattr.name(), xattr.value());
      xattrs().compute(xattr.name(), (name, old) -> xattr.value());
    } else if (change instanceof Change.OmapEntry entry) {
      omap.put(entry.key(), entry.value());
    } else if (change instanceof Change.OmapRemoveRange range) {
      omap.removeRange(range.from(), range.to());
    } else if (change instanceof Change.OmapHeader header) {
      omap.setHeader(header.header());
    } else if (change instanceof Change.OmapClear) {
      omap.clear();
    } else if (change instanceof Change.Remove) {
      rebase(HEAD, false, 0);
    } else if (change instanceof Change.Copy copy) {
      rebase(copy.sourceSnap(), true, copy.size());
    }
  }

  private void rebase(long snap, boolean exists, long size) {
    baseSnap = snap;
    hasBase = exists;
    data = new DataOverlay(size);
    omap = new OmapOverlay(view, snap, exists);
    xattrs = null;
  }

  private static long sizeOf(Bytes name, @Nullable Bytes value) {
    return value == null ? 0 : ObjectDraft.heapBytesOf(name, value);
  }
}
