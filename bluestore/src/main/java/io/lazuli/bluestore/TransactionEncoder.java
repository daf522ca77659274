package io.lazuli.bluestore;

import io.lazuli.bluestore.codec.Encoder;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a transaction's steps in the form that docs/formats/transaction.md gives. */
final class TransactionEncoder implements TransactionVisitor {
  static final int VERSION = 1;

  /** Stands for an object id that equals the one before it; otherwise the kind's code stands. */
  static final int SAME_OBJECT = 0xff;

  /** A step's code is its position here, so new steps go to the end. */
  enum Step {
    TOUCH,
    WRITE,
    ZERO,
    TRUNCATE,
    REMOVE,
    HINT,
    SET_ATTRIBUTE,
    REMOVE_ATTRIBUTE,
    CLEAR_ATTRIBUTES,
    OMAP_SET,
    OMAP_REMOVE,
    OMAP_REMOVE_RANGE,
    OMAP_SET_HEADER,
    OMAP_CLEAR,
    CLONE,
    CLONE_RANGE,
    RENAME,
    CREATE_COLLECTION,
    REMOVE_COLLECTION,
    SET_COMPRESSION,
    SPLIT_COLLECTION,
    MERGE_COLLECTIONS
  }

  static final List<Step> STEPS = List.of(Step.values());
  static final List<ObjectId.Kind> KINDS = List.of(ObjectId.Kind.values());
  static final List<CollectionInfo.Compression> MODES =
      List.of(CollectionInfo.Compression.values());

  private final Encoder out = new Encoder(512).u8(VERSION);
  private @Nullable ObjectId previous;

  private TransactionEncoder() {}

  static byte[] encode(Transaction transaction) {
    TransactionEncoder encoder = new TransactionEncoder();
    transaction.accept(encoder);
    return encoder.out.finish();
  }

  @Override
  public void touch(ObjectId object) {
    begin(Step.TOUCH, object);
  }

  @Override
  public void write(ObjectId object, long offset, ByteBuf data) {
    begin(Step.WRITE, object).varint(offset).varint(data.readableBytes());
  }

  @Override
  public void zero(ObjectId object, long offset, long length) {
    begin(Step.ZERO, object).varint(offset).varint(length);
  }

  @Override
  public void truncate(ObjectId object, long size) {
    begin(Step.TRUNCATE, object).varint(size);
  }

  @Override
  public void remove(ObjectId object) {
    begin(Step.REMOVE, object);
  }

  @Override
  public void hint(ObjectId object, AllocationHint hint) {
    begin(Step.HINT, object)
        .varint(hint.expectedObjectBytes())
        .varint(hint.expectedWriteBytes())
        .u32(hint.flags());
  }

  @Override
  public void setAttribute(ObjectId object, Bytes name, Bytes value) {
    begin(Step.SET_ATTRIBUTE, object).bytes(name.array()).bytes(value.array());
  }

  @Override
  public void removeAttribute(ObjectId object, Bytes name) {
    begin(Step.REMOVE_ATTRIBUTE, object).bytes(name.array());
  }

  @Override
  public void clearAttributes(ObjectId object) {
    begin(Step.CLEAR_ATTRIBUTES, object);
  }

  @Override
  public void omapSet(ObjectId object, Bytes key, Bytes value) {
    begin(Step.OMAP_SET, object).bytes(key.array()).bytes(value.array());
  }

  @Override
  public void omapRemove(ObjectId object, Bytes key) {
    begin(Step.OMAP_REMOVE, object).bytes(key.array());
  }

  @Override
  public void omapRemoveRange(ObjectId object, Bytes from, @Nullable Bytes to) {
    begin(Step.OMAP_REMOVE_RANGE, object).bytes(from.array()).u8(to == null ? 0 : 1);
    if (to != null) {
      out.bytes(to.array());
    }
  }

  @Override
  public void omapSetHeader(ObjectId object, Bytes header) {
    begin(Step.OMAP_SET_HEADER, object).bytes(header.array());
  }

  @Override
  public void omapClear(ObjectId object) {
    begin(Step.OMAP_CLEAR, object);
  }

  @Override
  public void cloneObject(ObjectId source, ObjectId target) {
    begin(Step.CLONE, source);
    object(target);
  }

  @Override
  public void cloneRange(
      ObjectId source, long offset, long length, ObjectId target, long targetOffset) {
    begin(Step.CLONE_RANGE, source).varint(offset).varint(length);
    object(target).varint(targetOffset);
  }

  @Override
  public void rename(ObjectId source, ObjectId target) {
    begin(Step.RENAME, source);
    object(target);
  }

  @Override
  public void createCollection(CollectionId collection, int bits) {
    begin(Step.CREATE_COLLECTION, collection).u8(bits);
  }

  @Override
  public void removeCollection(CollectionId collection) {
    begin(Step.REMOVE_COLLECTION, collection);
  }

  @Override
  public void setCompression(CollectionId collection, CollectionInfo.Compression mode) {
    begin(Step.SET_COMPRESSION, collection).u8(MODES.indexOf(mode));
  }

  @Override
  public void splitCollection(CollectionId parent, int bits, Map<CollectionId, Integer> children) {
    begin(Step.SPLIT_COLLECTION, parent).u8(bits).varint(children.size());
    children.forEach((child, childBits) -> collection(child).u8(childBits));
  }

  @Override
  public void mergeCollections(CollectionId target, int bits) {
    begin(Step.MERGE_COLLECTIONS, target).u8(bits);
  }

  private Encoder begin(Step step, ObjectId object) {
    out.u8(STEPS.indexOf(step));
    return object(object);
  }

  private Encoder begin(Step step, CollectionId collection) {
    out.u8(STEPS.indexOf(step));
    return collection(collection);
  }

  private Encoder object(ObjectId object) {
    if (object.equals(previous)) {
      return out.u8(SAME_OBJECT);
    }
    previous = object;
    return out.u8(KINDS.indexOf(object.kind()))
        .signed(object.pool())
        .u8(object.shard() + 1)
        .u32(object.hash())
        .bytes(object.namespace().array())
        .bytes(object.locator().array())
        .bytes(object.name().array())
        .signed(object.snapshot())
        .signed(object.generation());
  }

  private Encoder collection(CollectionId collection) {
    return out.signed(collection.pool()).u32(collection.seed()).u8(collection.shard() + 1);
  }
}
