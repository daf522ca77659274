package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.bluestore.CollectionInfo.Compression;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.kv.Database;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** All collections. A table that others can see never changes: a transaction edits a copy. */
public final class CollectionTable {
  private static final int VERSION = 1;
  private static final List<Compression> MODES = List.of(Compression.values());

  private final NavigableMap<CollectionId, CollectionInfo> collections = new TreeMap<>();

  public static CollectionTable load(Database database) {
    CollectionTable table = new CollectionTable();
    database.scan(
        Column.STORE,
        Keys.COLLECTION.first(),
        Keys.COLLECTION.end(),
        (key, value) -> {
          table.collections.put(Keys.collectionOf(key), decode(value));
          return true;
        });
    return table;
  }

  public static CollectionInfo decode(Bytes value) {
    Decoder in = new Decoder("a collection's record", value.array()).version(VERSION);
    CollectionInfo info =
        new CollectionInfo(in.bounded(Integer.SIZE), MODES.get(in.bounded(MODES.size() - 1)));
    in.end();
    return info;
  }

  public CollectionTable copy() {
    CollectionTable copy = new CollectionTable();
    copy.collections.putAll(collections);
    return copy;
  }

  public SortedMap<CollectionId, CollectionInfo> all() {
    return Collections.unmodifiableSortedMap(collections);
  }

  public CollectionInfo get(CollectionId id) {
    CollectionInfo info = collections.get(id);
    if (info == null) {
      throw new StoreException(Reason.NOT_FOUND, "there is no collection " + id);
    }
    return info;
  }

  /** Returns the collection that an object belongs to, if there is one. */
  public @Nullable CollectionInfo covering(ObjectId object) {
    Map.Entry<CollectionId, CollectionInfo> floor =
        collections.floorEntry(new CollectionId(object.pool(), object.hash(), object.shard()));
    return floor != null && floor.getKey().contains(floor.getValue().bits(), object)
        ? floor.getValue()
        : null;
  }

  public void create(CollectionId id, int bits, Batch batch) {
    if (!isVacant(id, bits)) {
      throw new StoreException(Reason.EXISTS, "collection " + id + " exists or overlaps another");
    }
    put(id, new CollectionInfo(bits, Compression.NONE), batch);
  }

  public void remove(CollectionId id, Batch batch) {
    collections.remove(id);
    batch.delete(Column.STORE, Keys.collection(id));
  }

  public void setCompression(CollectionId id, Compression mode, Batch batch) {
    put(id, new CollectionInfo(get(id).bits(), mode), batch);
  }

  public void split(
      CollectionId parent, int bits, Map<CollectionId, Integer> children, Batch batch) {
    CollectionInfo whole = get(parent);
    put(parent, new CollectionInfo(bits, whole.compression()), batch);
    long uncovered = hashes(whole.bits()) - hashes(bits);
    for (Map.Entry<CollectionId, Integer> child : children.entrySet()) {
      CollectionId id = child.getKey();
      if (!parent.contains(whole.bits(), anyObject(id)) || !isVacant(id, child.getValue())) {
        throw new StoreException(Reason.INVALID, id + " is not a new part of " + parent);
      }
      put(id, new CollectionInfo(child.getValue(), whole.compression()), batch);
      uncovered -= hashes(child.getValue());
    }
    if (uncovered != 0) {
      throw new StoreException(Reason.INVALID, "the parts of " + parent + " do not add up to it");
    }
  }

  public void merge(CollectionId target, int bits, Batch batch) {
    CollectionInfo before = get(target);
    if (bits > before.bits()) {
      throw new StoreException(Reason.INVALID, "a merge cannot narrow collection " + target);
    }
    within(target, bits).forEach(absorbed -> remove(absorbed, batch));
    put(target, new CollectionInfo(bits, before.compression()), batch);
  }

  private boolean isVacant(CollectionId id, int bits) {
    return covering(anyObject(id)) == null && within(id, bits).isEmpty();
  }

  private List<CollectionId> within(CollectionId id, int bits) {
    List<CollectionId> found = new ArrayList<>();
    for (CollectionId next : collections.tailMap(id).keySet()) {
      if (!id.contains(bits, anyObject(next))) {
        break;
      }
      found.add(next);
    }
    return found;
  }

  private void put(CollectionId id, CollectionInfo info, Batch batch) {
    collections.put(id, info);
    Encoder out = new Encoder(3).u8(VERSION).u8(info.bits()).u8(MODES.indexOf(info.compression()));
    batch.put(Column.STORE, Keys.collection(id), Bytes.wrap(out.finish()));
  }

  private static ObjectId anyObject(CollectionId id) {
    return id.first(ObjectId.Kind.USER);
  }

  private static long hashes(int bits) {
    return 1L << (Integer.SIZE - bits);
  }
}
