package io.lazuli.osd.object;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.SparseData;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * The metadata of one head and its clones after every write executed so far, durable or not. Data
 * is not here, because reading it may take a device or the network.
 *
 * <p>{@code snap} is {@link ObjectId#HEAD} or a clone's id. Except for {@link #state}, it must
 * exist.
 */
public interface ObjectView {
  @Nullable ObjectState state(long snap);

  /** One of the client's xattrs. */
  @Nullable Bytes xattr(long snap, Bytes name);

  /** The client's xattrs, in a map that the caller may keep and change. */
  NavigableMap<Bytes, Bytes> xattrs(long snap);

  Bytes omapHeader(long snap);

  /** As {@link ObjectStore#omapGet}. */
  NavigableMap<Bytes, Bytes> omapGet(long snap, Collection<Bytes> keys);

  /** As {@link ObjectStore#omapRange}. */
  NavigableMap<Bytes, Bytes> omapRange(
      long snap, Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes);

  /** The parts of a range that may hold data; a back end that knows no holes names all of it. */
  List<SparseData.Range> dataRanges(long snap, long offset, long length);
}
