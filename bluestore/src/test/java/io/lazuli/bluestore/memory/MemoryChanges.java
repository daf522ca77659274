package io.lazuli.bluestore.memory;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.TransactionVisitor;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Applies one transaction to a {@link MemoryStore}'s maps, and can take it back. */
final class MemoryChanges implements TransactionVisitor {
  private final Map<ObjectId, MemoryObject> objects;
  private final Map<CollectionId, CollectionInfo> collections;
  private final Deque<Runnable> undo = new ArrayDeque<>();
  private boolean adds;
  private boolean removes;

  MemoryChanges(
      Map<ObjectId, MemoryObject> objects, Map<CollectionId, CollectionInfo> collections) {
    this.objects = objects;
    this.collections = collections;
  }

  void undo() {
    while (!undo.isEmpty()) {
      undo.pop().run();
    }
  }

  /** Tells whether a full store refuses this transaction. */
  boolean needsSpace() {
    return adds && !removes;
  }

  @Override
  public void touch(ObjectId object) {
    existingOrNew(object);
  }

  @Override
  public void write(ObjectId object, long offset, ByteBuf data) {
    MemoryObject edited = edit(object);
    if (data.isReadable()) {
      adds |= object.kind() != ObjectId.Kind.INTERNAL;
      edited.punch(offset, offset + data.readableBytes());
      edited.pieces.put(offset, ByteBufUtil.getBytes(data));
      edited.size = Math.max(edited.size, offset + data.readableBytes());
    }
  }

  @Override
  public void zero(ObjectId object, long offset, long length) {
    MemoryObject edited = edit(object);
    if (length > 0) {
      edited.punch(offset, offset + length);
      edited.size = Math.max(edited.size, offset + length);
    }
  }

  @Override
  public void truncate(ObjectId object, long size) {
    MemoryObject edited = edit(object);
    edited.punch(size, Math.max(size, edited.size));
    edited.size = size;
  }

  @Override
  public void remove(ObjectId object) {
    removes |= objects.containsKey(object);
    set(objects, object, null);
  }

  @Override
  public void hint(ObjectId object, AllocationHint hint) {
    edit(object).hint = hint;
  }

  @Override
  public void setAttribute(ObjectId object, Bytes name, Bytes value) {
    edit(object).attributes.put(name, value);
  }

  @Override
  public void removeAttribute(ObjectId object, Bytes name) {
    if (objects.containsKey(object)) {
      edit(object).attributes.remove(name);
    }
  }

  @Override
  public void clearAttributes(ObjectId object) {
    if (objects.containsKey(object)) {
      edit(object).attributes.clear();
    }
  }

  @Override
  public void omapSet(ObjectId object, Bytes key, Bytes value) {
    adds |= object.kind() != ObjectId.Kind.INTERNAL;
    set(existingOrNew(object).omap, key, value);
  }

  @Override
  public void omapRemove(ObjectId object, Bytes key) {
    omapRemoveRange(object, key, key.successor());
  }

  @Override
  public void omapRemoveRange(ObjectId object, Bytes from, @Nullable Bytes to) {
    MemoryObject found = objects.get(object);
    if (found != null && (to == null || from.compareTo(to) < 0)) {
      Map<Bytes, Bytes> doomed =
          to == null ? found.omap.tailMap(from) : found.omap.subMap(from, to);
      List.copyOf(doomed.keySet()).forEach(key -> set(found.omap, key, null));
    }
  }

  @Override
  public void omapSetHeader(ObjectId object, Bytes header) {
    edit(object).header = header;
  }

  @Override
  public void omapClear(ObjectId object) {
    if (objects.containsKey(object)) {
      MemoryObject edited = edit(object);
      edited.header = Bytes.EMPTY;
      edited.omap = new TreeMap<>();
    }
  }

  @Override
  public void cloneObject(ObjectId source, ObjectId target) {
    MemoryObject copy = existing(source).copySharingOmap();
    copy.omap = new TreeMap<>(copy.omap);
    set(objects, target, copy);
  }

  @Override
  public void cloneRange(
      ObjectId source, long offset, long length, ObjectId target, long targetOffset) {
    MemoryObject from = existing(source);
    MemoryObject to = edit(target);
    long count = Math.min(length, from.size - offset);
    if (count > 0) {
      to.punch(targetOffset, targetOffset + count);
      from.slice(offset, offset + count)
          .forEach((at, bytes) -> to.pieces.put(at - offset + targetOffset, bytes));
      to.size = Math.max(to.size, targetOffset + count);
      to.rotten |= from.rotten;
    }
  }

  @Override
  public void rename(ObjectId source, ObjectId target) {
    set(objects, target, existing(source));
    set(objects, source, null);
  }

  @Override
  public void createCollection(CollectionId collection, int bits) {
    if (!overlapping(collection, bits).isEmpty()) {
      throw new StoreException(Reason.EXISTS, "collection " + collection + " overlaps another");
    }
    set(collections, collection, new CollectionInfo(bits, CollectionInfo.Compression.NONE));
  }

  @Override
  public void removeCollection(CollectionId collection) {
    int bits = info(collection).bits();
    if (objects.keySet().stream().anyMatch(object -> collection.contains(bits, object))) {
      throw new StoreException(Reason.NOT_EMPTY, "collection " + collection + " is not empty");
    }
    set(collections, collection, null);
  }

  @Override
  public void setCompression(CollectionId collection, CollectionInfo.Compression mode) {
    set(collections, collection, new CollectionInfo(info(collection).bits(), mode));
  }

  @Override
  public void splitCollection(CollectionId parent, int bits, Map<CollectionId, Integer> children) {
    CollectionInfo before = info(parent);
    set(collections, parent, new CollectionInfo(bits, before.compression()));
    long covered = 1L << (32 - bits);
    for (Map.Entry<CollectionId, Integer> child : children.entrySet()) {
      CollectionId id = child.getKey();
      if (!parent.contains(before.bits(), id.first(ObjectId.Kind.USER))
          || !overlapping(id, child.getValue()).isEmpty()) {
        throw new StoreException(Reason.INVALID, id + " is no new part of " + parent);
      }
      set(collections, id, new CollectionInfo(child.getValue(), before.compression()));
      covered += 1L << (32 - child.getValue());
    }
    if (covered != 1L << (32 - before.bits())) {
      throw new StoreException(Reason.INVALID, "the parts do not cover exactly " + parent);
    }
  }

  @Override
  public void mergeCollections(CollectionId target, int bits) {
    CollectionInfo before = info(target);
    if (bits > before.bits()) {
      throw new StoreException(Reason.INVALID, "a merge cannot narrow " + target);
    }
    overlapping(target, bits).forEach(source -> set(collections, source, null));
    set(collections, target, new CollectionInfo(bits, before.compression()));
  }

  private List<CollectionId> overlapping(CollectionId collection, int bits) {
    ObjectId probe = collection.first(ObjectId.Kind.USER);
    List<CollectionId> found = new ArrayList<>();
    collections.forEach(
        (id, info) -> {
          if (id.contains(Math.min(bits, info.bits()), probe)) {
            found.add(id);
          }
        });
    return found;
  }

  private CollectionInfo info(CollectionId collection) {
    CollectionInfo info = collections.get(collection);
    if (info == null) {
      throw new StoreException(Reason.NOT_FOUND, "no collection " + collection);
    }
    return info;
  }

  private MemoryObject existing(ObjectId object) {
    MemoryObject found = objects.get(object);
    if (found == null) {
      throw new StoreException(Reason.NOT_FOUND, "no object " + object);
    }
    return found;
  }

  private MemoryObject existingOrNew(ObjectId object) {
    MemoryObject found = objects.get(object);
    return found == null ? edit(object) : found;
  }

  private MemoryObject edit(ObjectId object) {
    MemoryObject found = objects.get(object);
    if (found == null
        && overlapping(new CollectionId(object.pool(), object.hash(), object.shard()), 32)
            .isEmpty()) {
      throw new StoreException(Reason.NOT_FOUND, "no collection covers " + object);
    }
    MemoryObject edited = found == null ? new MemoryObject() : found.copySharingOmap();
    set(objects, object, edited);
    return edited;
  }

  private <K, V> void set(Map<K, V> map, K key, @Nullable V value) {
    V before = value == null ? map.remove(key) : map.put(key, value);
    undo.push(() -> map.compute(key, (k, v) -> before));
  }
}
