package io.lazuli.bluestore.read;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import io.lazuli.bluestore.kv.QueuedView;
import io.lazuli.bluestore.metadata.ObjectKeys;
import io.lazuli.bluestore.metadata.OmapKeys;
import io.lazuli.bluestore.metadata.Onode;
import io.lazuli.bluestore.metadata.Records;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads attributes, omaps and listings, as they are once all queued transactions have committed.
 */
public final class MetadataReader {
  private final QueuedView view;

  public MetadataReader(QueuedView view) {
    this.view = view;
  }

  public static Optional<ObjectStat> stat(ObjectId object, Records records) {
    return Optional.ofNullable(find(object, records))
        .map(
            onode ->
                new ObjectStat(
                    onode.size, Collections.unmodifiableSortedMap(onode.attributes), onode.hint));
  }

  public static Onode existing(ObjectId object, Records records) {
    Onode onode = find(object, records);
    if (onode == null) {
      throw new StoreException(Reason.NOT_FOUND, "there is no object " + object);
    }
    return onode;
  }

  public List<ObjectId> list(CollectionId collection, int bits, ObjectId from, int limit) {
    ObjectId start = Collections.max(List.of(from, collection.first(from.kind())));
    List<ObjectId> found = new ArrayList<>();
    if (limit > 0) {
      view.scan(
          Column.OBJECTS,
          ObjectKeys.encode(start),
          ObjectKeys.end(collection, bits, from.kind()),
          null,
          (key, value) -> found.add(ObjectKeys.decode(key)) && found.size() < limit);
    }
    return found;
  }

  public Bytes omapHeader(Onode onode) {
    OmapKeys keys = onode.omapKeys();
    Bytes header = onode.hasOmap ? view.get(keys.column(), keys.header()) : null;
    return Objects.requireNonNullElse(header, Bytes.EMPTY);
  }

  public NavigableMap<Bytes, Bytes> omapGet(Onode onode, Collection<Bytes> names) {
    OmapKeys keys = onode.omapKeys();
    NavigableMap<Bytes, Bytes> found = new TreeMap<>();
    for (Bytes name : names) {
      Bytes value = onode.hasOmap ? view.get(keys.column(), keys.entry(name)) : null;
      if (value != null) {
        found.put(name, value);
      }
    }
    return found;
  }

  public NavigableMap<Bytes, Bytes> omapRange(
      Onode onode, Bytes from, @Nullable Bytes to, int maxEntries, long maxBytes) {
    OmapKeys keys = onode.omapKeys();
    NavigableMap<Bytes, Bytes> found = new TreeMap<>();
    Database.Visitor collector =
        new Database.Visitor() {
          private long bytes;

          @Override
          public boolean visit(Bytes key, Bytes value) {
            Bytes name = OmapKeys.nameOf(key);
            found.put(name, value);
            bytes += name.length() + value.length();
            return found.size() < maxEntries && bytes < maxBytes;
          }
        };
    if (onode.hasOmap && maxEntries > 0 && maxBytes > 0) {
      view.scan(keys.column(), keys.entry(from), keys.end(to), null, collector);
    }
    return found;
  }

  private static @Nullable Onode find(ObjectId object, Records records) {
    Bytes value = records.get(Column.OBJECTS, ObjectKeys.encode(object));
    return value == null ? null : Onode.decode(value);
  }
}
