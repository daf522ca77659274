package io.lazuli.bluestore;

/**
 * The full name of a stored object. Within one pool, shard and kind, ids sort in Ceph's listing
 * order: bit-reversed hash, namespace, locator key (or else the name), name, snapshot, generation.
 * An object belongs to the one collection of its pool and shard that covers its hash.
 *
 * @param pool the pool, or -1 for the OSD's own objects
 * @param shard the erasure-code shard from 0 to 254, or {@link #NO_SHARD}
 * @param kind which of a collection's separately listed sections holds the object
 * @param hash the placement hash as Ceph computes it, not reversed
 * @param namespace the namespace, empty by default
 * @param locator the locator key; empty if there is none or it equals the name
 * @param name the name
 * @param snapshot unsigned: a clone's snapshot id, or {@link #HEAD}, which sorts after them
 * @param generation unsigned: a version kept for rollback, or {@link #CURRENT}, which sorts last
 */
public record ObjectId(
    long pool,
    int shard,
    Kind kind,
    int hash,
    Bytes namespace,
    Bytes locator,
    Bytes name,
    long snapshot,
    long generation)
    implements Comparable<ObjectId> {
  public static final int NO_SHARD = -1;
  public static final int MAX_SHARD = 254;

  /** The live object, Ceph's {@code CEPH_NOSNAP}. */
  public static final long HEAD = -2;

  public static final long CURRENT = -1;

  /** The sections of a collection. */
  public enum Kind {
    /** What clients stored, with its clones and kept generations. */
    USER,
    /** An object being assembled, to be renamed into place. It bears its target's hash. */
    TEMPORARY,
    /**
     * The OSD's own records, such as a PG's log. Their omap keys are expected to die young and are
     * stored apart, and a full store still accepts writes to them.
     */
    INTERNAL
  }

  public ObjectId {
    if (shard < NO_SHARD || shard > MAX_SHARD) {
      throw new IllegalArgumentException("shard " + shard + " is not between -1 and " + MAX_SHARD);
    }
    if (locator.equals(name)) {
      locator = Bytes.EMPTY;
    }
  }

  /** Returns the head of a user's object in a replicated pool. */
  public static ObjectId of(long pool, int hash, Bytes namespace, Bytes locator, Bytes name) {
    return new ObjectId(pool, NO_SHARD, Kind.USER, hash, namespace, locator, name, HEAD, CURRENT);
  }

  /** Returns the head of a user's object in the default namespace of a replicated pool. */
  public static ObjectId of(long pool, int hash, String name) {
    return of(pool, hash, Bytes.EMPTY, Bytes.EMPTY, Bytes.of(name));
  }

  public ObjectId withShard(int other) {
    return new ObjectId(pool, other, kind, hash, namespace, locator, name, snapshot, generation);
  }

  public ObjectId withKind(Kind other) {
    return new ObjectId(pool, shard, other, hash, namespace, locator, name, snapshot, generation);
  }

  public ObjectId withSnapshot(long other) {
    return new ObjectId(pool, shard, kind, hash, namespace, locator, name, other, generation);
  }

  public ObjectId withGeneration(long other) {
    return new ObjectId(pool, shard, kind, hash, namespace, locator, name, snapshot, other);
  }

  /** Returns the locator key, or the name where there is none. */
  public Bytes effectiveLocator() {
    return locator.isEmpty() ? name : locator;
  }

  /** Returns the least id greater than this one, from which a listing goes on. */
  public ObjectId successor() {
    if (generation != -1) {
      return withGeneration(generation + 1);
    }
    if (snapshot != -1) {
      return withSnapshot(snapshot + 1).withGeneration(0);
    }
    Bytes key = effectiveLocator();
    return key.isEmpty()
        ? new ObjectId(pool, shard, kind, hash, namespace, key.successor(), name, 0, 0)
        : new ObjectId(pool, shard, kind, hash, namespace, key, name.successor(), 0, 0);
  }

  @Override
  public int compareTo(ObjectId other) {
    int order = Long.compare(pool, other.pool);
    order = order != 0 ? order : Integer.compare(shard, other.shard);
    order = order != 0 ? order : kind.compareTo(other.kind);
    order =
        order != 0
            ? order
            : Integer.compareUnsigned(Integer.reverse(hash), Integer.reverse(other.hash));
    order = order != 0 ? order : namespace.compareTo(other.namespace);
    order = order != 0 ? order : effectiveLocator().compareTo(other.effectiveLocator());
    order = order != 0 ? order : name.compareTo(other.name);
    order = order != 0 ? order : Long.compareUnsigned(snapshot, other.snapshot);
    return order != 0 ? order : Long.compareUnsigned(generation, other.generation);
  }

  @Override
  public String toString() {
    return pool
        + (shard == NO_SHARD ? "" : "s" + shard)
        + (kind == Kind.USER ? "" : "/" + kind)
        + String.format(":%08x:%s:%s:%s:", Integer.reverse(hash), namespace, locator, name)
        + (snapshot == HEAD ? "head" : Long.toHexString(snapshot))
        + (generation == CURRENT ? "" : "#" + Long.toHexString(generation));
  }
}
