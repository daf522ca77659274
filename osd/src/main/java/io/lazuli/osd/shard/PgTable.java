package io.lazuli.osd.shard;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.copy.Timeline;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.host.ShardHost;
import io.lazuli.osd.interval.LeasePromise;
import io.lazuli.osd.interval.ShardContext;
import io.lazuli.osd.pg.Leader;
import io.lazuli.osd.pg.Pg;
import io.lazuli.osd.recovery.CopyAccess;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The copies that a shard holds, and how they come and go. */
final class PgTable {
  private final ShardContext shard;
  private final ShardHost host;
  private final Map<CollectionId, Pg> copies = new LinkedHashMap<>();
  private final Map<PgId, Leader> leaders = new LinkedHashMap<>();

  PgTable(ShardContext shard) {
    this.shard = shard;
    this.host = shard.host();
  }

  @Nullable Pg get(CollectionId id) {
    return copies.get(id);
  }

  @Nullable Leader leader(PgId pg) {
    return leaders.get(pg);
  }

  Collection<Leader> leaders() {
    return leaders.values();
  }

  /** A view: nothing that a copy does while handling an event adds or removes one. */
  Collection<Pg> all() {
    return copies.values();
  }

  /** Reads the stored copies, and takes each through the maps that it has not seen. */
  void load(Predicate<CollectionId> isOurs) {
    Epoch oldest = shard.map().epoch();
    for (CollectionId id : host.store().collections().keySet()) {
      if (!id.equals(CollectionId.META) && isOurs.test(id)) {
        PgCopy copy = PgCopy.load(host.store(), host.executor(), id);
        CopyAccess.dropStaged(copy);
        // What the last run promised is forgotten, so assume the most.
        LeasePromise promise = new LeasePromise(host.nanoTime());
        promise.extend(host.nanoTime(), shard.settings().leaseTime().toNanos());
        add(copy, promise);
        oldest = Epoch.min(oldest, copy.timeline().epoch());
      }
    }
    Epoch next = Epoch.max(oldest.next(), host.oldestEpoch());
    for (; !next.isAfter(shard.map().epoch()); next = next.next()) {
      advance(host.map(next), ClientRequest::drop);
    }
  }

  /** Takes all copies through one map. */
  void advance(OsdMap map, Consumer<ClientRequest> unanswered) {
    for (Pg pg : List.copyOf(copies.values())) {
      pg.advance(map, unanswered).forEach(child -> copies.put(child.copy().id(), child));
    }
    shard.shareLogBudgetAmong(copies.size());
  }

  /** Lets all copies act on the shard's map, or stops them if it shows this process as down. */
  void act(boolean isUp, Consumer<ClientRequest> unanswered) {
    leaders.clear();
    for (Pg pg : copies.values()) {
      if (isUp) {
        start(pg);
      } else {
        pg.stop(unanswered);
      }
    }
  }

  /** Makes an empty copy, whose timeline must have reached the shard's map, and starts it. */
  Pg create(CollectionId id, Timeline timeline) {
    PgCopy copy = PgCopy.create(host.store(), host.executor(), id, timeline);
    Pg pg = add(copy, new LeasePromise(host.nanoTime()));
    shard.shareLogBudgetAmong(copies.size());
    start(pg);
    return pg;
  }

  private Pg add(PgCopy copy, LeasePromise promise) {
    Pg pg = new Pg(shard, copy, Redundancies::of, promise, this::remove);
    copies.put(copy.id(), pg);
    return pg;
  }

  private void start(Pg pg) {
    pg.start();
    Leader leader = pg.leader();
    if (leader != null) {
      leaders.put(pg.id(), leader);
    }
  }

  private void remove(Pg pg) {
    pg.stop(ClientRequest::drop);
    copies.remove(pg.copy().id());
    shard.shareLogBudgetAmong(copies.size());
  }
}
