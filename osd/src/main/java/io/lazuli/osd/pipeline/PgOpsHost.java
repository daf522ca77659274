package io.lazuli.osd.pipeline;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.backend.Backend;
import io.lazuli.osd.copy.Missing;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.log.Totals;
import io.lazuli.osd.object.ObjectView;
import io.lazuli.osd.task.ObjectTask;
import io.lazuli.osd.task.OpsHost;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Lends a serving primary to the code that runs its objects. */
final class PgOpsHost implements OpsHost {
  private final PgInterval pg;
  private final Backend backend;
  private final Pipeline pipeline;

  PgOpsHost(PgInterval pg, Backend backend, Pipeline pipeline) {
    this.pg = pg;
    this.backend = backend;
    this.pipeline = pipeline;
  }

  @Override
  public PgId pg() {
    return pg.id();
  }

  @Override
  public CollectionId collection() {
    return pg.copy().id();
  }

  @Override
  public OsdMap map() {
    return pg.map();
  }

  @Override
  public long nowNanos() {
    return pg.nanoTime();
  }

  @Override
  public Instant wallClock() {
    return pg.shard().host().wallClock();
  }

  @Override
  public void schedule(Duration delay, Runnable action) {
    pg.schedule(delay, action);
  }

  @Override
  public void execute(Runnable action) {
    pg.later(action);
  }

  @Override
  public void submit(ObjectId head, ObjectTask task) {
    if (pg.isOver()) {
      task.close();
    } else {
      pipeline.enqueue(head.withShard(ObjectId.NO_SHARD), new Job(null, task));
    }
  }

  @Override
  public List<ObjectId> list(ObjectId from, int limit) {
    NavigableMap<ObjectId, Missing> missing = pg.copy().missing();
    if (missing.isEmpty()) {
      return pg.store().list(collection(), from, limit);
    }
    NavigableSet<ObjectId> found = stored(from, limit, missing);
    missing.tailMap(from.withShard(ObjectId.NO_SHARD), true).entrySet().stream()
        .filter(entry -> !entry.getValue().need().isZero())
        .limit(limit)
        .forEach(entry -> found.add(pg.copy().objects().local(entry.getKey())));
    return found.stream().limit(limit).toList();
  }

  @Override
  public ObjectView view(ObjectId head) {
    return backend.view(head.withShard(ObjectId.NO_SHARD));
  }

  @Override
  public boolean lacksObjects() {
    return !pg.copy().missing().isEmpty();
  }

  /** An estimate may round down to none while some are left. */
  @Override
  public long cloneCount() {
    Totals totals = pg.copy().totals();
    return totals.exact() ? totals.clones() : Math.max(1, totals.clones());
  }

  /** At least {@code limit} stored objects, if there are so many, without the outdated ones. */
  private NavigableSet<ObjectId> stored(ObjectId start, int limit, Map<ObjectId, Missing> missing) {
    NavigableSet<ObjectId> found = new TreeSet<>();
    ObjectId from = start;
    while (found.size() < limit) {
      List<ObjectId> page = pg.store().list(collection(), from, limit);
      for (ObjectId object : page) {
        ObjectId head =
            ObjectId.of(
                object.pool(), object.hash(), object.namespace(), object.locator(), object.name());
        if (!missing.containsKey(head)) {
          found.add(object);
        }
      }
      if (page.size() < limit) {
        break;
      }
      from = page.get(limit - 1).successor();
    }
    return found;
  }
}
