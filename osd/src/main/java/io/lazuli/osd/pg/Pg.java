package io.lazuli.osd.pg;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.osd.backend.Redundancy;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.copy.Timeline;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.interval.LeasePromise;
import io.lazuli.osd.interval.PgInterval;
import io.lazuli.osd.interval.ShardContext;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One copy of a PG on its shard, through all its intervals. */
public final class Pg {
  private final ShardContext shard;
  private final PgCopy copy;
  private final Function<Pool, Redundancy> redundancy;
  private final LeasePromise promise;
  private final Consumer<Pg> removed;
  private @Nullable PgInterval interval;
  private @Nullable Role role;
  private @Nullable CopyRemoval poolRemoval;

  /** The copy has no role until {@link #start}. {@code removed} hears when it is gone for good. */
  public Pg(
      ShardContext shard,
      PgCopy copy,
      Function<Pool, Redundancy> redundancy,
      LeasePromise promise,
      Consumer<Pg> removed) {
    this.shard = shard;
    this.copy = copy;
    this.redundancy = redundancy;
    this.promise = promise;
    this.removed = removed;
  }

  public PgCopy copy() {
    return copy;
  }

  public PgId id() {
    return new PgId(copy.id().pool(), copy.id().seed());
  }

  /** Null unless this copy is the primary. */
  public @Nullable Leader leader() {
    return role instanceof Leader leader ? leader : null;
  }

  /**
   * Takes in a map. If that ends the interval, the copy is left without a role.
   *
   * @param unanswered gets the requests of a role that ends
   * @return the PGs that were split off
   */
  public List<Pg> advance(OsdMap map, Consumer<ClientRequest> unanswered) {
    if (poolRemoval != null || !map.epoch().isAfter(copy.timeline().epoch())) {
      return List.of();
    }
    Pool pool = map.pool(copy.id().pool()).orElse(null);
    if (pool == null) {
      stop(unanswered);
      poolRemoval = new CopyRemoval(shard, copy, null, () -> removed.accept(this));
      return List.of();
    }
    Timeline next = copy.timeline().advance(map, pool, copy.id().seed());
    if (!next.intervalSince().equals(copy.timeline().intervalSince())) {
      stop(unanswered);
    }
    if (next.mapping().bits() > copy.bits()) {
      return split(map, pool, next);
    }
    copy.advance(next);
    return List.of();
  }

  /**
   * Acts on the shard's map, which the copy has taken in: starts a role, or tells the one it has.
   */
  public void start() {
    if (poolRemoval != null) {
      return;
    }
    Pool pool = shard.map().pool(copy.id().pool()).orElseThrow();
    copy.compress(CollectionInfo.Compression.valueOf(pool.compressionMode().name()));
    if (role != null) {
      role.onMap();
      return;
    }
    interval = new PgInterval(shard, copy, redundancy.apply(pool), promise);
    role =
        interval.mapping().isPrimary(interval.self())
            ? new Leader(interval)
            : new Follower(interval, () -> removed.accept(this));
    role.start();
  }

  /** Ends the role, if there is one. */
  public void stop(Consumer<ClientRequest> unanswered) {
    if (interval != null && role != null) {
      interval.end();
      role.close().forEach(unanswered);
    }
    interval = null;
    role = null;
  }

  /** Stops for good, because the shard is closing. */
  public void close() {
    stop(ClientRequest::drop);
    if (poolRemoval != null) {
      poolRemoval.cancel();
    }
  }

  /** A message whose map the shard has, lent for the call. */
  public void onMessage(PeerMessage message) {
    if (interval != null
        && role != null
        && message.epoch().isAtLeast(interval.since())
        && interval.channels().accept(message)) {
      role.onMessage(message.from(), message.body());
    }
  }

  public void onPeerReset(int osd) {
    if (interval != null && role != null) {
      interval.channels().suspect(osd);
      role.onPeerReset(osd);
    }
  }

  public void tick(long nowNanos) {
    if (interval != null && role != null) {
      interval.channels().tick(nowNanos);
      role.tick();
    }
  }

  private List<Pg> split(OsdMap map, Pool pool, Timeline next) {
    Map<CollectionId, Timeline> children = new TreeMap<>();
    int stride = 1 << copy.bits();
    for (int seed = copy.id().seed() + stride; seed < pool.pgCount(); seed += stride) {
      children.put(
          new CollectionId(pool.id(), seed, copy.id().shard()),
          copy.timeline().advance(map, pool, seed));
    }
    return copy.split(next, children).stream()
        .map(child -> new Pg(shard, child, redundancy, promise.duplicate(), removed))
        .toList();
  }
}
