package io.lazuli.bluestore;

/**
 * Names a collection: one placement group's share of a pool. A collection of {@code bits} bits
 * holds the objects of its pool and shard whose hash has the seed as its lowest {@code bits} bits.
 *
 * @param pool the pool
 * @param seed the placement group's number
 * @param shard the erasure-code shard, or {@link ObjectId#NO_SHARD}
 */
public record CollectionId(long pool, int seed, int shard) implements Comparable<CollectionId> {
  /** For the OSD's own objects, such as maps. Create it with 0 bits, like any other. */
  public static final CollectionId META = new CollectionId(-1, 0, ObjectId.NO_SHARD);

  public CollectionId {
    if (shard < ObjectId.NO_SHARD || shard > ObjectId.MAX_SHARD) {
      throw new IllegalArgumentException("shard " + shard + " is out of range");
    }
  }

  /** Returns the id of a collection in a replicated pool. */
  public static CollectionId of(long pool, int seed) {
    return new CollectionId(pool, seed, ObjectId.NO_SHARD);
  }

  /** Returns an internal object, such as the PG log, that stays with this collection in a split. */
  public ObjectId internalObject(String name) {
    return object(ObjectId.Kind.INTERNAL, Bytes.of(name), ObjectId.HEAD, ObjectId.CURRENT);
  }

  /** Returns the id at which a listing of one section of this collection starts. */
  public ObjectId first(ObjectId.Kind kind) {
    return object(kind, Bytes.EMPTY, 0, 0);
  }

  /** Tells whether the object falls into this collection when it has so many bits. */
  public boolean contains(int bits, ObjectId object) {
    long mask = (1L << bits) - 1;
    return object.pool() == pool && object.shard() == shard && ((object.hash() ^ seed) & mask) == 0;
  }

  private ObjectId object(ObjectId.Kind kind, Bytes name, long snapshot, long generation) {
    return new ObjectId(
        pool, shard, kind, seed, Bytes.EMPTY, Bytes.EMPTY, name, snapshot, generation);
  }

  /** Orders collections as their objects are ordered. */
  @Override
  public int compareTo(CollectionId other) {
    int order = Long.compare(pool, other.pool);
    order = order != 0 ? order : Integer.compare(shard, other.shard);
    return order != 0
        ? order
        : Integer.compareUnsigned(Integer.reverse(seed), Integer.reverse(other.seed));
  }

  @Override
  public String toString() {
    return pool + "." + Integer.toHexString(seed) + (shard == ObjectId.NO_SHARD ? "" : "s" + shard);
  }
}
