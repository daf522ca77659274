package io.lazuli.bluestore.write;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.TransactionVisitor;
import io.lazuli.bluestore.commit.PreparedTransaction;
import io.lazuli.bluestore.kv.Batch;
import io.lazuli.bluestore.metadata.CollectionTable;
import io.lazuli.bluestore.read.MetadataReader;
import io.netty.buffer.ByteBuf;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Applies one transaction's steps to its drafts, under the locks of the objects' stripes. */
final class StepApplier implements TransactionVisitor {
  private static final Logger LOG = LoggerFactory.getLogger(StepApplier.class);

  private final WriteContext context;
  private final CollectionTable collections;
  private final Batch batch;
  private final Drafts drafts;
  private final DataWriter data;
  private final OmapWriter omap;
  private boolean addsUserBytes;
  private boolean removesObject;

  /** If the transaction changes collections, the table must be a copy of its own. */
  StepApplier(
      WriteContext context,
      CollectionTable collections,
      PreparedTransaction prepared,
      Drafts drafts) {
    this.context = context;
    this.collections = collections;
    this.batch = prepared.batch;
    this.drafts = drafts;
    this.data = new DataWriter(context.space(), prepared, drafts);
    this.omap = new OmapWriter(context.view(), batch);
  }

  /**
   * Tells whether a full store refuses the transaction even if it needs no data block. Attributes
   * do not count: deleting needs them, for an object's state and for the lock of an image.
   */
  boolean onlyAdds() {
    return addsUserBytes && !removesObject;
  }

  @Override
  public void touch(ObjectId object) {
    findOrCreate(object);
  }

  @Override
  public void write(ObjectId object, long offset, ByteBuf bytes) {
    Draft draft = edit(object);
    if (bytes.isReadable()) {
      addsUserBytes |= object.kind() != ObjectId.Kind.INTERNAL;
      draft.compression = collectionOf(object).compression();
      data.write(draft, (int) offset, bytes);
    }
  }

  @Override
  public void zero(ObjectId object, long offset, long length) {
    Draft draft = edit(object);
    if (length > 0) {
      data.punch(draft, (int) offset, (int) (offset + length));
      draft.growTo((int) (offset + length));
    }
  }

  @Override
  public void truncate(ObjectId object, long size) {
    Draft draft = edit(object);
    data.punch(draft, (int) size, draft.onode.size);
    draft.onode.size = (int) size;
  }

  @Override
  public void remove(ObjectId object) {
    if (drafts.deleteIfUndecodable(object)) {
      removesObject = true;
      warnOfLeak(object);
    }
    Draft draft = drafts.find(object);
    if (draft != null) {
      removesObject = true;
      if (draft.extents.dropUndecodableShards()) {
        warnOfLeak(object);
      }
      data.punch(draft, 0, draft.onode.size);
      omap.clear(draft);
      drafts.delete(draft);
    }
  }

  private static void warnOfLeak(ObjectId object) {
    LOG.warn(
        "removing {}, whose metadata is damaged; lazuli fsck --repair wins its space back", object);
  }

  @Override
  public void hint(ObjectId object, AllocationHint hint) {
    edit(object).onode.hint = hint;
  }

  @Override
  public void setAttribute(ObjectId object, Bytes name, Bytes value) {
    edit(object).onode.attributes.put(name, value);
  }

  @Override
  public void removeAttribute(ObjectId object, Bytes name) {
    ifExists(object, draft -> draft.changed |= draft.onode.attributes.remove(name) != null);
  }

  @Override
  public void clearAttributes(ObjectId object) {
    ifExists(object, draft -> edit(object).onode.attributes.clear());
  }

  @Override
  public void omapSet(ObjectId object, Bytes key, Bytes value) {
    addsUserBytes |= object.kind() != ObjectId.Kind.INTERNAL;
    omap.set(findOrCreate(object), key, value);
  }

  @Override
  public void omapRemove(ObjectId object, Bytes key) {
    ifExists(object, draft -> omap.remove(draft, key));
  }

  @Override
  public void omapRemoveRange(ObjectId object, Bytes from, @Nullable Bytes to) {
    ifExists(object, draft -> omap.removeRange(draft, from, to));
  }

  @Override
  public void omapSetHeader(ObjectId object, Bytes header) {
    addsUserBytes |= object.kind() != ObjectId.Kind.INTERNAL && !header.isEmpty();
    omap.setHeader(findOrCreate(object), header);
  }

  @Override
  public void omapClear(ObjectId object) {
    ifExists(object, omap::clear);
  }

  @Override
  public void cloneObject(ObjectId source, ObjectId target) {
    Draft original = existing(source);
    remove(target);
    Draft copy = drafts.create(target);
    copy.onode.hint = original.onode.hint;
    copy.onode.attributes.putAll(original.onode.attributes);
    data.share(original, 0, original.onode.size, copy, 0);
    omap.copy(original, copy);
  }

  @Override
  public void cloneRange(
      ObjectId source, long offset, long length, ObjectId target, long targetOffset) {
    Draft original = existing(source);
    Draft copy = edit(target);
    long end = Math.min(offset + length, original.onode.size);
    if (offset < end) {
      data.share(original, (int) offset, (int) end, copy, (int) targetOffset);
    }
  }

  @Override
  public void rename(ObjectId source, ObjectId target) {
    Draft draft = existing(source);
    remove(target);
    drafts.move(draft, target);
  }

  @Override
  public void createCollection(CollectionId collection, int bits) {
    collections.create(collection, bits, batch);
  }

  @Override
  public void removeCollection(CollectionId collection) {
    int bits = collections.get(collection).bits();
    MetadataReader reader = new MetadataReader(context.view());
    for (ObjectId.Kind kind : ObjectId.Kind.values()) {
      // One more than this transaction can have removed: if all are gone, there were no others.
      reader
          .list(collection, bits, collection.first(kind), drafts.count() + 1)
          .forEach(drafts::find);
    }
    if (drafts.anyExists(object -> collection.contains(bits, object))) {
      throw new StoreException(Reason.NOT_EMPTY, "collection " + collection + " holds objects");
    }
    collections.remove(collection, batch);
  }

  @Override
  public void setCompression(CollectionId collection, CollectionInfo.Compression mode) {
    collections.setCompression(collection, mode, batch);
  }

  @Override
  public void splitCollection(CollectionId parent, int bits, Map<CollectionId, Integer> children) {
    collections.split(parent, bits, children, batch);
  }

  @Override
  public void mergeCollections(CollectionId target, int bits) {
    collections.merge(target, bits, batch);
  }

  private Draft edit(ObjectId object) {
    Draft draft = findOrCreate(object);
    draft.changed = true;
    return draft;
  }

  private Draft findOrCreate(ObjectId object) {
    Draft draft = drafts.find(object);
    if (draft != null) {
      return draft;
    }
    collectionOf(object);
    return drafts.create(object);
  }

  private Draft existing(ObjectId object) {
    Draft draft = drafts.find(object);
    if (draft == null) {
      throw new StoreException(Reason.NOT_FOUND, "there is no object " + object);
    }
    return draft;
  }

  private void ifExists(ObjectId object, Consumer<Draft> action) {
    Draft draft = drafts.find(object);
    if (draft != null) {
      action.accept(draft);
    }
  }

  private CollectionInfo collectionOf(ObjectId object) {
    CollectionInfo collection = collections.covering(object);
    if (collection == null) {
      throw new StoreException(Reason.NOT_FOUND, "no collection covers the object " + object);
    }
    return collection;
  }
}
