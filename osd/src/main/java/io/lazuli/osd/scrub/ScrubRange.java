package io.lazuli.osd.scrub;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.StoreException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run of a PG's objects that is scrubbed at once. It never parts a head from its clones, and its
 * bounds name no shard.
 *
 * @param to exclusive; null for the end of the PG
 */
record ScrubRange(ObjectId from, @Nullable ObjectId to) {
  /** Writes to a range wait while it is scrubbed, so it is kept to a few milliseconds of work. */
  static final int MAX_OBJECTS = 32;

  static final long MAX_DEEP_BYTES = 8L << 20;

  boolean contains(ObjectId object) {
    ObjectId plain = object.withShard(ObjectId.NO_SHARD);
    return from.compareTo(plain) <= 0 && (to == null || plain.compareTo(to) < 0);
  }

  /** The range that starts at {@code from}, sized by this member's objects. */
  static ScrubRange next(ObjectStore store, CollectionId collection, ObjectId from, boolean deep) {
    List<ObjectId> objects =
        store.list(collection, from.withShard(collection.shard()), MAX_OBJECTS);
    long bytes = 0;
    for (int count = 1; count <= objects.size(); count++) {
      ObjectId last = objects.get(count - 1);
      bytes += deep ? sizeOf(store, last) : 0;
      if (count == MAX_OBJECTS || bytes >= MAX_DEEP_BYTES) {
        return new ScrubRange(from, headOf(last).successor());
      }
    }
    return new ScrubRange(from, null);
  }

  static ObjectId headOf(ObjectId object) {
    return object
        .withShard(ObjectId.NO_SHARD)
        .withSnapshot(ObjectId.HEAD)
        .withGeneration(ObjectId.CURRENT);
  }

  private static long sizeOf(ObjectStore store, ObjectId object) {
    try {
      ObjectStat stat = store.stat(object);
      return stat == null ? 0 : stat.size();
    } catch (StoreException damaged) {
      return 0; // The scan will meet the same damage, and report it.
    }
  }
}
