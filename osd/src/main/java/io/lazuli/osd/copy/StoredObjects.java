package io.lazuli.osd.copy;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStat;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.Transaction;
import io.lazuli.osd.log.Version;
import io.lazuli.osd.object.ObjectState;
import io.lazuli.protocol.map.Epoch;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The objects in one copy's collection. Outside this class a PG names an object by its head without
 * a shard; {@link #local} gives the name that the store knows.
 */
public final class StoredObjects {
  /** Stands for the version of an object whose metadata cannot be read. It equals no real one. */
  public static final Version UNREADABLE = new Version(Epoch.ZERO, Long.MAX_VALUE);

  private static final int PAGE_OBJECTS = 64;

  private final ObjectStore store;
  private final CollectionId collection;

  StoredObjects(ObjectStore store, CollectionId collection) {
    this.store = store;
    this.collection = collection;
  }

  public static Version versionOf(@Nullable ObjectState state) {
    return state == null
        ? Version.ZERO
        : new Version(new Epoch(state.version().epoch()), state.version().counter());
  }

  public ObjectId local(ObjectId object) {
    return object.shard() == collection.shard() ? object : object.withShard(collection.shard());
  }

  /**
   * The state of a head or clone, or null if there is none.
   *
   * @throws StoreException if it is damaged
   */
  public @Nullable ObjectState state(ObjectId object) {
    ObjectStat stat = store.stat(local(object));
    return stat == null ? null : ObjectState.of(stat);
  }

  /** The version of a head or clone as it is stored: zero if absent, or {@link #UNREADABLE}. */
  public Version version(ObjectId object) {
    try {
      return versionOf(state(object));
    } catch (StoreException e) {
      if (e.reason() != StoreException.Reason.DAMAGED) {
        throw e;
      }
      return UNREADABLE;
    }
  }

  /** The first heads after the given one, or from the start; fewer than asked means the end. */
  public List<ObjectId> heads(@Nullable ObjectId after, int limit) {
    return headsFrom(after == null ? null : after.successor(), limit);
  }

  /** As {@link #heads}, starting at an id that need not exist. */
  public List<ObjectId> headsFrom(@Nullable ObjectId start, int limit) {
    ObjectId from = collection.first(ObjectId.Kind.USER);
    if (start != null && local(start).compareTo(from) > 0) {
      from = local(start);
    }
    List<ObjectId> heads = new ArrayList<>();
    while (heads.size() < limit) {
      int wanted = Math.max(limit - heads.size(), PAGE_OBJECTS);
      List<ObjectId> page = store.list(collection, from, wanted);
      for (ObjectId object : page) {
        boolean isHead = object.snapshot() == ObjectId.HEAD && isCurrent(object);
        if (isHead && heads.size() < limit) {
          heads.add(object.withShard(ObjectId.NO_SHARD));
        }
      }
      if (page.size() < wanted) {
        break;
      }
      from = page.get(page.size() - 1).successor();
    }
    return heads;
  }

  /** The version of each stored clone of a head, by its snapshot. */
  public NavigableMap<Long, Version> clones(ObjectId head) {
    NavigableMap<Long, Version> clones = new TreeMap<>();
    for (ObjectId stored : family(head)) {
      if (stored.snapshot() != ObjectId.HEAD && isCurrent(stored)) {
        clones.put(stored.snapshot(), version(stored));
      }
    }
    return clones;
  }

  /** The local ids of a head, its clones and their kept generations. */
  public List<ObjectId> family(ObjectId head) {
    ObjectId last = local(head);
    ObjectId from = last.withSnapshot(0).withGeneration(0);
    List<ObjectId> family = new ArrayList<>();
    for (int wanted = 2; ; wanted = PAGE_OBJECTS) {
      List<ObjectId> page = store.list(collection, from, wanted);
      page.stream().filter(object -> object.compareTo(last) <= 0).forEach(family::add);
      if (page.size() < wanted || page.get(wanted - 1).compareTo(last) >= 0) {
        return family;
      }
      from = page.get(wanted - 1).successor();
    }
  }

  /**
   * Adds the removal of about so many objects of one kind, and tells whether there were any. A head
   * goes with all its clones, because its version vouches for them.
   */
  public boolean removeSome(Transaction transaction, ObjectId.Kind kind, int limit) {
    List<ObjectId> objects = store.list(collection, collection.first(kind), limit);
    objects.forEach(transaction::remove);
    if (objects.size() == limit) {
      ObjectId last = objects.get(limit - 1);
      family(last.withSnapshot(ObjectId.HEAD).withGeneration(ObjectId.CURRENT))
          .forEach(transaction::remove);
    }
    return !objects.isEmpty();
  }

  private static boolean isCurrent(ObjectId object) {
    return object.generation() == ObjectId.CURRENT;
  }
}
