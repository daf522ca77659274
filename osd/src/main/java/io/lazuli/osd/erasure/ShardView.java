package io.lazuli.osd.erasure;

import static java.util.Objects.requireNonNull;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.SparseData.Range;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.osd.object.ObjectView;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** An object's metadata from the primary's own shard, which cannot tell where the holes are. */
record ShardView(ObjectView shard) implements ObjectView {
  @Override
  public @Nullable ObjectState state(long snap) {
    return shard.state(snap);
  }

  @Override
  public @Nullable Bytes xattr(long snap, Bytes name) {
    return shard.xattr(snap, name);
  }

  @Override
  public NavigableMap<Bytes, Bytes> xattrs(long snap) {
    return shard.xattrs(snap);
  }

  @Override
  public Bytes omapHeader(long snap) {
    return shard.omapHeader(snap);
  }

  @Override
  public NavigableMap<Bytes, Bytes> omapGet(long snap, Collection<Bytes> keys) {
    return shard.omapGet(snap, keys);
  }

  @Override
  public NavigableMap<Bytes, Bytes> omapRange(
      long snap, Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes) {
    return shard.omapRange(snap, from, to, maxEntries, maxBytes);
  }

  @Override
  public List<Range> dataRanges(long snap, long offset, long length) {
    long within = Math.min(length, requireNonNull(state(snap)).size() - offset);
    return within > 0 ? List.of(new Range(offset, within)) : List.of();
  }
}
