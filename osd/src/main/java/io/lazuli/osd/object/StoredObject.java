package io.lazuli.osd.object;

import static io.lazuli.bluestore.ObjectId.HEAD;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.SparseData;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The view of an object in the local store. It remembers what it read, so make one for each run.
 */
public final class StoredObject implements ObjectView {
  private static final byte XATTR_PREFIX = '_';

  private final ObjectStore store;
  private final ObjectId head;
  private @Nullable ObjectId loaded;
  private @Nullable ObjectStat stat;

  public StoredObject(ObjectStore store, ObjectId head) {
    this.store = store;
    this.head = head;
  }

  /** The stored attribute that holds a client's xattr. */
  public static Bytes attributeOf(Bytes xattr) {
    byte[] name = new byte[xattr.length() + 1];
    name[0] = XATTR_PREFIX;
    System.arraycopy(xattr.array(), 0, name, 1, xattr.length());
    return Bytes.wrap(name);
  }

  /** The client's xattr that a stored attribute holds, or null if it is one of the OSD's own. */
  public static @Nullable Bytes xattrOf(Bytes attribute) {
    byte[] name = attribute.array();
    return name.length > 0 && name[0] == XATTR_PREFIX
        ? Bytes.wrap(Arrays.copyOfRange(name, 1, name.length))
        : null;
  }

  @Override
  public @Nullable ObjectState state(long snap) {
    ObjectStat found = stat(snap);
    return found == null ? null : ObjectState.of(found);
  }

  @Override
  public @Nullable Bytes xattr(long snap, Bytes name) {
    return attributes(snap).get(attributeOf(name));
  }

  @Override
  public NavigableMap<Bytes, Bytes> xattrs(long snap) {
    NavigableMap<Bytes, Bytes> xattrs = new TreeMap<>();
    for (Map.Entry<Bytes, Bytes> attribute : attributes(snap).entrySet()) {
      Bytes name = xattrOf(attribute.getKey());
      if (name != null) {
        xattrs.put(name, attribute.getValue());
      }
    }
    return xattrs;
  }

  @Override
  public Bytes omapHeader(long snap) {
    return store.omapHeader(id(snap));
  }

  @Override
  public NavigableMap<Bytes, Bytes> omapGet(long snap, Collection<Bytes> keys) {
    return store.omapGet(id(snap), keys);
  }

  @Override
  public NavigableMap<Bytes, Bytes> omapRange(
      long snap, Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes) {
    return store.omapRange(id(snap), from, to, maxEntries, maxBytes);
  }

  @Override
  public List<SparseData.Range> dataRanges(long snap, long offset, long length) {
    return store.dataRanges(id(snap), offset, length);
  }

  private Map<Bytes, Bytes> attributes(long snap) {
    ObjectStat found = stat(snap);
    return found == null ? Map.of() : found.attributes();
  }

  private @Nullable ObjectStat stat(long snap) {
    if (loaded == null || loaded.snapshot() != snap) {
      ObjectId id = id(snap);
      stat = store.stat(id);
      loaded = id;
    }
    return stat;
  }

  private ObjectId id(long snap) {
    return snap == HEAD ? head : head.withSnapshot(snap);
  }
}
