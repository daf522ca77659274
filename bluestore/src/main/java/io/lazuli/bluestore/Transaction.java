package io.lazuli.bluestore;

import io.lazuli.bluestore.StoreException.Reason;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Steps that a store applies in order, all or none. Each step sees those before it.
 *
 * <p>A step that sets something creates its object if need be, and needs a collection that covers
 * the object ({@code NOT_FOUND}). A step that removes something does nothing if that, or the
 * object, is absent. Arguments beyond the limits of {@link ObjectStore} are refused at once with a
 * {@link StoreException}, and the step is not added.
 *
 * <p>One thread at a time may use a transaction. It holds references to its payloads until it is
 * closed, which {@link ObjectStore#submit} does; close it yourself if you never submit it.
 */
public final class Transaction implements AutoCloseable {
  private final List<Consumer<TransactionVisitor>> steps = new ArrayList<>();
  private final List<ByteBuf> payloads = new ArrayList<>(1);
  private final List<ObjectId> objects = new ArrayList<>(2);
  private boolean changesCollections;
  private long sizeBytes;
  private boolean closed;

  /** Creates an empty object unless it exists. */
  public Transaction touch(ObjectId object) {
    return add(object, 0, visitor -> visitor.touch(object));
  }

  /**
   * Writes the buffer's readable bytes. The transaction takes a reference of its own, so the caller
   * still releases theirs, and must not change the bytes. An empty write only creates the object.
   */
  public Transaction write(ObjectId object, long offset, ByteBuf data) {
    checkRange(object, offset, data.readableBytes());
    ByteBuf payload = data.slice();
    add(object, payload.readableBytes(), visitor -> visitor.write(object, offset, payload));
    payloads.add(payload.retain());
    return this;
  }

  /** Makes a range a hole, growing the object to its end unless the range is empty. */
  public Transaction zero(ObjectId object, long offset, long length) {
    checkRange(object, offset, length);
    return add(object, 0, visitor -> visitor.zero(object, offset, length));
  }

  /** Sets the size, cutting data off or adding a hole. */
  public Transaction truncate(ObjectId object, long size) {
    checkRange(object, size, 0);
    return add(object, 0, visitor -> visitor.truncate(object, size));
  }

  /** Removes an object with its attributes and omap. */
  public Transaction remove(ObjectId object) {
    return add(object, 0, visitor -> visitor.remove(object));
  }

  /** Sets the hint that steers the object's later writes. */
  public Transaction hint(ObjectId object, AllocationHint hint) {
    return add(object, 0, visitor -> visitor.hint(object, hint));
  }

  /** Sets an attribute. All of an object's attributes are rewritten with any change to it. */
  public Transaction setAttribute(ObjectId object, Bytes name, Bytes value) {
    return add(object, entryBytes(name, value), v -> v.setAttribute(object, name, value));
  }

  public Transaction setAttributes(ObjectId object, Map<Bytes, Bytes> attributes) {
    attributes.forEach((name, value) -> setAttribute(object, name, value));
    return this;
  }

  public Transaction removeAttribute(ObjectId object, Bytes name) {
    return add(object, keyBytes(name), visitor -> visitor.removeAttribute(object, name));
  }

  public Transaction clearAttributes(ObjectId object) {
    return add(object, 0, visitor -> visitor.clearAttributes(object));
  }

  /**
   * Sets an omap entry. This costs one key and does not rewrite the object's own record; a key set
   * again within one commit group is stored once.
   */
  public Transaction omapSet(ObjectId object, Bytes key, Bytes value) {
    return add(object, entryBytes(key, value), visitor -> visitor.omapSet(object, key, value));
  }

  public Transaction omapSet(ObjectId object, Map<Bytes, Bytes> entries) {
    entries.forEach((key, value) -> omapSet(object, key, value));
    return this;
  }

  /** Removes an omap entry without reading anything: the cheapest way to trim a log. */
  public Transaction omapRemove(ObjectId object, Bytes key) {
    return add(object, keyBytes(key), visitor -> visitor.omapRemove(object, key));
  }

  public Transaction omapRemove(ObjectId object, Collection<Bytes> keys) {
    keys.forEach(key -> omapRemove(object, key));
    return this;
  }

  /** Removes the keys from {@code from} up to but not including {@code to}; null means all. */
  public Transaction omapRemoveRange(ObjectId object, Bytes from, @Nullable Bytes to) {
    int bytes = keyBytes(from) + (to == null ? 0 : keyBytes(to));
    return add(object, bytes, visitor -> visitor.omapRemoveRange(object, from, to));
  }

  public Transaction omapSetHeader(ObjectId object, Bytes header) {
    return add(object, entryBytes(Bytes.EMPTY, header), v -> v.omapSetHeader(object, header));
  }

  /** Removes all omap entries and the header. */
  public Transaction omapClear(ObjectId object) {
    return add(object, 0, visitor -> visitor.omapClear(object));
  }

  /**
   * Replaces the target with a copy of the source, which must exist ({@code NOT_FOUND}). Data is
   * shared, while attributes, hint and omap are copied. The two ids must differ, but not in pool,
   * shard or hash.
   */
  public Transaction cloneObject(ObjectId source, ObjectId target) {
    checkRelated(source, target);
    return add(target, 0, visitor -> visitor.cloneObject(source, target));
  }

  /**
   * Shares a range of data, holes included and at any alignment, between objects related as for
   * {@link #cloneObject}. The range is cut short at the source's end; the target grows to hold what
   * is left.
   */
  public Transaction cloneRange(
      ObjectId source, long offset, long length, ObjectId target, long targetOffset) {
    checkRelated(source, target);
    checkRange(source, offset, length);
    checkRange(target, targetOffset, length);
    return add(target, 0, v -> v.cloneRange(source, offset, length, target, targetOffset));
  }

  /** Renames an object, replacing any target. The conditions of {@link #cloneObject} hold. */
  public Transaction rename(ObjectId source, ObjectId target) {
    checkRelated(source, target);
    return add(target, 0, visitor -> visitor.rename(source, target));
  }

  /** Creates a collection, whose range of hashes must overlap no other's ({@code EXISTS}). */
  public Transaction createCollection(CollectionId collection, int bits) {
    checkBits(collection, bits);
    return addForCollection(visitor -> visitor.createCollection(collection, bits));
  }

  /** Removes a collection that exists and holds no object of any kind ({@code NOT_EMPTY}). */
  public Transaction removeCollection(CollectionId collection) {
    return addForCollection(visitor -> visitor.removeCollection(collection));
  }

  /** Sets which of a collection's later writes are compressed. Children of a split inherit it. */
  public Transaction setCompression(CollectionId collection, CollectionInfo.Compression mode) {
    return addForCollection(visitor -> visitor.setCompression(collection, mode));
  }

  /**
   * Narrows the parent to {@code bits} and creates the children, each with its own number of bits.
   * Together they must cover exactly what the parent did ({@code INVALID}). No object is touched.
   */
  public Transaction splitCollection(
      CollectionId parent, int bits, Map<CollectionId, Integer> children) {
    checkBits(parent, bits);
    children.forEach(Transaction::checkBits);
    Map<CollectionId, Integer> copy = new TreeMap<>(children);
    return addForCollection(visitor -> visitor.splitCollection(parent, bits, copy));
  }

  /**
   * Widens the target to {@code bits}, no more than it has, absorbing every collection in its new
   * range. No object is touched, so the absorbed collections' internal objects remain.
   */
  public Transaction mergeCollections(CollectionId target, int bits) {
    checkBits(target, bits);
    return addForCollection(visitor -> visitor.mergeCollections(target, bits));
  }

  /** Adds all steps of another transaction, which stays usable and must still be closed. */
  public Transaction append(Transaction other) {
    checkOpen();
    other.checkOpen();
    steps.addAll(other.steps);
    objects.addAll(other.objects);
    changesCollections |= other.changesCollections;
    other.payloads.forEach(payload -> payloads.add(payload.retain()));
    sizeBytes += other.sizeBytes;
    return this;
  }

  public boolean isEmpty() {
    return steps.isEmpty();
  }

  /** Returns about how much memory the steps and payloads take, for throttling. */
  public long sizeBytes() {
    return sizeBytes;
  }

  /** Returns the object of each step, or its target where it has two; some may be repeated. */
  public List<ObjectId> objects() {
    return Collections.unmodifiableList(objects);
  }

  /** Tells whether a step creates, removes or changes a collection. */
  public boolean changesCollections() {
    return changesCollections;
  }

  /** Shows the steps to a visitor, in order. */
  public void accept(TransactionVisitor visitor) {
    checkOpen();
    for (Consumer<TransactionVisitor> step : steps) {
      step.accept(visitor);
    }
  }

  /** Appends the versioned, self-delimiting encoding of all but the {@link #payloads}. */
  public void encodeSteps(ByteBuf out) {
    byte[] encoded = TransactionEncoder.encode(this);
    out.writeIntLE(encoded.length).writeBytes(encoded);
  }

  /** Returns all written data, one piece after another and not copied. The caller releases it. */
  public ByteBuf payloads() {
    checkOpen();
    ByteBuf[] pieces = new ByteBuf[payloads.size()];
    for (int i = 0; i < pieces.length; i++) {
      pieces[i] = payloads.get(i).retainedSlice();
    }
    return Unpooled.wrappedBuffer(Math.max(1, pieces.length), pieces);
  }

  /**
   * Reads what {@link #encodeSteps} and {@link #payloads} gave, advancing both buffers. They may be
   * one buffer that holds the first and then the second. Payloads are retained, not copied.
   *
   * @throws StoreException if the bytes are not a valid transaction
   */
  public static Transaction decode(ByteBuf steps, ByteBuf payloads) {
    return TransactionDecoder.decode(steps, payloads);
  }

  /** Releases the payloads. Closing again does nothing. */
  @Override
  public void close() {
    closed = true;
    payloads.forEach(ByteBuf::release);
    payloads.clear();
  }

  private Transaction add(ObjectId object, int bytes, Consumer<TransactionVisitor> step) {
    int nameBytes =
        keyBytes(object.name()) + keyBytes(object.namespace()) + keyBytes(object.locator());
    if (objects.isEmpty() || !objects.get(objects.size() - 1).equals(object)) {
      objects.add(object);
    }
    return add(nameBytes + bytes, step);
  }

  private Transaction addForCollection(Consumer<TransactionVisitor> step) {
    changesCollections = true;
    return add(0, step);
  }

  private Transaction add(int bytes, Consumer<TransactionVisitor> step) {
    checkOpen();
    steps.add(step);
    sizeBytes += 64L + bytes;
    return this;
  }

  private void checkOpen() {
    if (closed) {
      throw new IllegalStateException("the transaction was already submitted or closed");
    }
  }

  private static int keyBytes(Bytes key) {
    return checkLength("a name or key", key, ObjectStore.MAX_KEY_BYTES);
  }

  private static int entryBytes(Bytes key, Bytes value) {
    return keyBytes(key) + checkLength("a value", value, ObjectStore.MAX_VALUE_BYTES);
  }

  private static int checkLength(String what, Bytes bytes, int limit) {
    if (bytes.length() > limit) {
      throw new StoreException(
          Reason.TOO_LARGE, what + " of " + bytes.length() + " bytes is longer than " + limit);
    }
    return bytes.length();
  }

  /** Offsets and lengths are unsigned on the wire, so a negative one is a huge one. */
  private static void checkRange(ObjectId object, long offset, long length) {
    if (offset < 0 || length < 0 || length > ObjectStore.MAX_OBJECT_BYTES - offset) {
      throw new StoreException(
          Reason.TOO_LARGE,
          object + ": no object may be larger than " + ObjectStore.MAX_OBJECT_BYTES + " bytes");
    }
  }

  private static void checkRelated(ObjectId source, ObjectId target) {
    if (source.equals(target)
        || source.pool() != target.pool()
        || source.shard() != target.shard()
        || source.hash() != target.hash()) {
      throw new StoreException(
          Reason.INVALID,
          source + " and " + target + " must be two objects of the same pool, shard and hash");
    }
  }

  private static void checkBits(CollectionId collection, int bits) {
    if (bits < 0 || bits > Integer.SIZE || Integer.toUnsignedLong(collection.seed()) >> bits != 0) {
      throw new StoreException(
          Reason.INVALID, "collection " + collection + " cannot have " + bits + " bits");
    }
  }
}
