package io.lazuli.osd.clients;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.osd.host.Demand;
import io.lazuli.osd.host.PgShard;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Keeps requests that are held up, perhaps for good, from taking the memory that others need.
 * Beyond a limit they are turned away, to wait at the client. Once one of them could be served its
 * connection is ended, which has the client send them all again in order. Used on one shard's
 * thread.
 */
public final class Backoffs {
  /** Peering after an ordinary change takes less, and should cost no client its connection. */
  private static final Duration PATIENCE = Duration.ofMillis(500);

  /** How long after turning requests away the shard does so on arrival, as they are resent. */
  private static final long WARINESS_NANOS = Duration.ofSeconds(5).toNanos();

  /** A session that would need more is ended at once, and resends what it still wants. */
  private static final int MAX_BLOCKED_OBJECTS = 1 << 16;

  /** One session's requests for one object, which must keep their order. */
  private record Lane(ClientSession session, ObjectId head) {}

  private final int osd;
  private final RequestsInFlight requests;
  private final long maxParkedBytes;
  private final IntPredicate isSilent;

  /** The first request that was turned away, for each object. No later one may overtake it. */
  private final Map<ClientSession, Map<ObjectId, Demand>> blocked = new HashMap<>();

  private int blockedObjects;
  private long waryUntilNanos = System.nanoTime();
  private boolean isWary;

  /**
   * Starts with nothing blocked.
   *
   * @param maxParkedBytes what the requests that are held up may keep of the clients' budget
   * @param isSilent whether an OSD has stopped answering pings
   */
  public Backoffs(int osd, RequestsInFlight requests, long maxParkedBytes, IntPredicate isSilent) {
    this.osd = osd;
    this.requests = requests;
    this.maxParkedBytes = maxParkedBytes;
    this.isSilent = isSilent;
  }

  /** Drops a new request and returns true, if it cannot wait here or would overtake another. */
  public boolean drops(ActiveRequest request, PgShard pgs) {
    // Of a closed connection, an earlier request may have been dropped and forgotten.
    boolean drops = !request.session().isOpen();
    if (!drops && isWary) {
      Demand demand = Demand.of(request);
      drops = isBlocked(request.session(), demand) || isHeldUp(demand, pgs);
      if (drops) {
        block(request.session(), demand);
      }
    }
    if (drops) {
      request.drop();
    }
    return drops;
  }

  /** Ticks the PGs too: they drop what is turned away here, before any of it can start. */
  public void tick(PgShard pgs, long nowNanos) {
    resetUnblocked(pgs);
    if (requests.bytes() > maxParkedBytes) {
      turnAwayExcess(pgs, nowNanos);
    }
    pgs.tick();
    if (!blocked.isEmpty()) {
      waryUntilNanos = nowNanos + WARINESS_NANOS;
    }
    isWary = waryUntilNanos - nowNanos > 0;
    if (isWary) {
      // A write that waits for a silent replica cannot be taken back. Twice the limit is enough
      // to bring both a connection's budget and the shared one below where reading resumes.
      requests.writeOffAbandoned(2 * maxParkedBytes);
    }
  }

  /** Keeps the oldest. What follows one that is turned away, on its object, must go with it. */
  private void turnAwayExcess(PgShard pgs, long nowNanos) {
    long parkedBytes = 0;
    Set<Lane> cut = new HashSet<>();
    for (ActiveRequest request : requests.olderThan(Duration.ZERO, nowNanos)) {
      boolean isOld = request.age(nowNanos).compareTo(PATIENCE) >= 0;
      if (!isOld && cut.isEmpty()) {
        return;
      }
      Demand demand = Demand.of(request);
      Lane lane = new Lane(request.session(), demand.head());
      boolean isParked = isOld && !request.isAbandoned() && isHeldUp(demand, pgs);
      parkedBytes += isParked ? request.cost() : 0;
      if ((isParked && parkedBytes > maxParkedBytes) || cut.contains(lane)) {
        cut.add(lane);
        block(request.session(), demand);
        request.turnAway();
      }
    }
  }

  /** Ends the connections of which some request could now be served, here or elsewhere. */
  private void resetUnblocked(PgShard pgs) {
    blocked.keySet().removeIf(session -> !session.isOpen());
    blockedObjects = 0;
    blocked.forEach(
        (session, waiting) -> {
          blockedObjects += waiting.size();
          if (!waiting.values().stream().allMatch(demand -> isHeldUp(demand, pgs))) {
            session.reset();
          }
        });
  }

  private boolean isBlocked(ClientSession session, Demand demand) {
    return blocked.getOrDefault(session, Map.of()).containsKey(demand.head());
  }

  private void block(ClientSession session, Demand demand) {
    Map<ObjectId, Demand> waiting = blocked.computeIfAbsent(session, absent -> new HashMap<>());
    if (waiting.putIfAbsent(demand.head(), demand) == null
        && ++blockedObjects > MAX_BLOCKED_OBJECTS) {
      session.reset();
    }
  }

  private boolean isHeldUp(Demand demand, PgShard pgs) {
    Pool pool = pgs.map().pool(demand.head().pool()).orElse(null);
    if (pool == null) {
      return false;
    }
    PgId pg = pool.pgOf(demand.head().hash());
    Placement placement = pgs.map().placement(pg);
    return placement.primary() == osd
        && (pgs.holdsUp(pg, demand) || anySilent(placement.acting()) || anySilent(placement.up()));
  }

  private boolean anySilent(List<Integer> osds) {
    return osds.stream().anyMatch(isSilent::test);
  }
}
