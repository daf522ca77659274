package io.lazuli.bluestore;

import io.netty.buffer.ByteBuf;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Receives a transaction's steps from {@link Transaction#accept}, with their arguments already
 * checked against the limits. The methods of {@link Transaction} say what each means.
 */
public interface TransactionVisitor {
  void touch(ObjectId object);

  /** The buffer is lent: retain it to keep it, and leave its indexes alone. */
  void write(ObjectId object, long offset, ByteBuf data);

  void zero(ObjectId object, long offset, long length);

  void truncate(ObjectId object, long size);

  void remove(ObjectId object);

  void hint(ObjectId object, AllocationHint hint);

  void setAttribute(ObjectId object, Bytes name, Bytes value);

  void removeAttribute(ObjectId object, Bytes name);

  void clearAttributes(ObjectId object);

  void omapSet(ObjectId object, Bytes key, Bytes value);

  void omapRemove(ObjectId object, Bytes key);

  void omapRemoveRange(ObjectId object, Bytes from, @Nullable Bytes to);

  void omapSetHeader(ObjectId object, Bytes header);

  void omapClear(ObjectId object);

  void cloneObject(ObjectId source, ObjectId target);

  void cloneRange(ObjectId source, long offset, long length, ObjectId target, long targetOffset);

  void rename(ObjectId source, ObjectId target);

  void createCollection(CollectionId collection, int bits);

  void removeCollection(CollectionId collection);

  void setCompression(CollectionId collection, CollectionInfo.Compression mode);

  void splitCollection(CollectionId parent, int bits, Map<CollectionId, Integer> children);

  void mergeCollections(CollectionId target, int bits);
}
