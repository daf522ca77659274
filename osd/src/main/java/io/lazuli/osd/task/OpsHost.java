package io.lazuli.osd.task;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** What a placement group lends to the code that runs its objects. */
public interface OpsHost {
  PgId pg();

  /** The local collection, whose shard all object ids here bear. */
  CollectionId collection();

  /** The map by which the placement group now acts. Its pool is in it. */
  OsdMap map();

  /** A clock that never goes back. */
  long nowNanos();

  /** The time of day, for what object classes record. */
  Instant wallClock();

  /** Runs an action later, on the placement group's thread. It may be dropped with its interval. */
  void schedule(Duration delay, Runnable action);

  /** The same without a delay. This alone may be called from any thread. */
  void execute(Runnable action);

  /** Queues housekeeping behind the object's other work, and runs it as {@link ObjectTask} says. */
  void submit(ObjectId head, ObjectTask task);

  /**
   * As {@link ObjectStore#list}, after every write executed so far. It includes the heads that this
   * OSD has yet to recover, and leaves out those that it has yet to delete.
   */
  List<ObjectId> list(ObjectId from, int limit);

  /** An object as this OSD has it. */
  ObjectView view(ObjectId head);

  /** Whether this OSD still has objects of the placement group to recover. */
  boolean lacksObjects();

  /** How many clones the placement group holds. */
  long cloneCount();

  default Pool pool() {
    return map().pool(pg().pool()).orElseThrow();
  }
}
