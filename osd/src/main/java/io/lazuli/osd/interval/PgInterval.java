package io.lazuli.osd.interval;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.osd.backend.Redundancy;
import io.lazuli.osd.copy.Mapping;
import io.lazuli.osd.copy.Member;
import io.lazuli.osd.copy.PgCopy;
import io.lazuli.osd.copy.Rollback;
import io.lazuli.osd.host.PgSettings;
import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.Channels;
import io.lazuli.osd.peer.Kind;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.osd.peer.PeeringMessages;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One copy of a PG during one interval. Roles are built upon it and discarded with it, and every
 * callback that goes through it is dropped once it is over, so no role ever sees another's events.
 */
public final class PgInterval {
  private final ShardContext shard;
  private final PgCopy copy;
  private final Redundancy redundancy;
  private final @Nullable Rollback rollback;
  private final LeasePromise promise;
  private final Channels channels = new Channels(this::transmit);
  private final PgId pg;
  private final Member self;
  private final Mapping mapping;
  private final Epoch since;
  private boolean over;

  public PgInterval(ShardContext shard, PgCopy copy, Redundancy redundancy, LeasePromise promise) {
    this.shard = shard;
    this.copy = copy;
    this.redundancy = redundancy;
    this.rollback = redundancy.rollback(shard.host().store(), copy.id());
    this.promise = promise;
    this.pg = new PgId(copy.id().pool(), copy.id().seed());
    this.self = new Member(shard.host().osd(), copy.id().shard());
    this.mapping = copy.timeline().mapping();
    this.since = copy.timeline().intervalSince();
  }

  public ShardContext shard() {
    return shard;
  }

  public PgCopy copy() {
    return copy;
  }

  public Redundancy redundancy() {
    return redundancy;
  }

  public @Nullable Rollback rollback() {
    return rollback;
  }

  public LeasePromise promise() {
    return promise;
  }

  public Channels channels() {
    return channels;
  }

  public PgId id() {
    return pg;
  }

  public Member self() {
    return self;
  }

  public Mapping mapping() {
    return mapping;
  }

  /** The interval's first epoch. */
  public Epoch since() {
    return since;
  }

  public OsdMap map() {
    return shard.map();
  }

  public ObjectStore store() {
    return shard.host().store();
  }

  public PgSettings settings() {
    return shard.settings();
  }

  public long nanoTime() {
    return shard.host().nanoTime();
  }

  public boolean isOver() {
    return over;
  }

  /** Wraps an action so that it does nothing once the interval is over. */
  public Runnable guard(Runnable action) {
    return () -> {
      if (!over) {
        action.run();
      }
    };
  }

  /** Runs an action after the current event, unless the interval ends first. For any thread. */
  public void later(Runnable action) {
    shard.host().executor().execute(guard(action));
  }

  public void schedule(Duration delay, Runnable action) {
    shard.host().schedule(delay, guard(action));
  }

  /** Learns that all members have committed the entries up to a counter. */
  public void settle(long counter) {
    copy.settle(counter, shard.logLimit(), rollback);
  }

  /** What this copy would tell a primary, once all of it is durable. */
  public PeeringMessages.Notify describeCopy() {
    return new PeeringMessages.Notify(
        copy.info(),
        copy.timeline(),
        copy.leaseHolder(),
        promise.remainingNanos(nanoTime()),
        rollback == null ? List.of() : copy.unsettled());
  }

  public void end() {
    over = true;
    channels.close();
  }

  /** Members share the interval's first epoch, so later maps never hold up their messages. */
  private void transmit(Member to, long sequence, long received, Body body) {
    boolean hasTimeline = body.kind() == Kind.QUERY || body.kind() == Kind.NOTIFY;
    boolean betweenMembers = sequence > 0 || (mapping.includes(self) && mapping.includes(to));
    Epoch epoch = betweenMembers && !hasTimeline ? since : map().epoch();
    CollectionId target = new CollectionId(pg.pool(), pg.seed(), to.shard());
    shard.send(to.osd(), new PeerMessage(target, self, epoch, sequence, received, body));
  }
}
