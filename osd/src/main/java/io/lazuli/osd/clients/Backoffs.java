package io.lazuli.osd.clients;

import io.lazuli.osd.host.PgShard;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.op.OpTarget;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Keeps inactive PGs from taking the memory that requests for active ones need. Beyond a limit
 * their requests are dropped, to wait at the client; ending its connection later has them all sent
 * again in order. Used on one shard's thread.
 */
public final class Backoffs {
  /** A PG as it was when its first request was dropped; it may split meanwhile. */
  private record Blocked(PgId pg, int pgCount) {
    boolean covers(OpTarget target) {
      return pg.pool() == target.pg().pool() && pg.contains(target.hash(), pgCount);
    }
  }

  private final int osd;
  private final RequestsInFlight requests;
  private final long maxParkedBytes;
  private final Map<ClientSession, Set<Blocked>> blocked = new HashMap<>();

  public Backoffs(int osd, RequestsInFlight requests, long maxParkedBytes) {
    this.osd = osd;
    this.requests = requests;
    this.maxParkedBytes = maxParkedBytes;
  }

  /** Drops the request and returns true, if it cannot wait here or would overtake another. */
  public boolean drops(ActiveRequest request, PgShard pgs) {
    if (!request.session().isOpen()) {
      // Its client sends it again, and perhaps an earlier one first that was dropped here.
      request.drop();
      return true;
    }
    boolean isCrowded = requests.parkedBytes() >= maxParkedBytes;
    if (!isCrowded && blocked.isEmpty()) {
      return false;
    }
    OpTarget target = request.message().target();
    Pool pool = pgs.map().pool(target.pg().pool()).orElse(null);
    if (isCrowded && pool != null && isInactive(pool.pgOf(target.hash()), pgs)) {
      blocked
          .computeIfAbsent(request.session(), session -> new HashSet<>())
          .add(new Blocked(pool.pgOf(target.hash()), pool.pgCount()));
    }
    boolean drops =
        blocked.getOrDefault(request.session(), Set.of()).stream().anyMatch(b -> b.covers(target));
    if (drops) {
      request.drop();
    }
    return drops;
  }

  /** Ends the connections whose dropped requests could now be served, here or elsewhere. */
  public void tick(PgShard pgs) {
    blocked.keySet().removeIf(session -> !session.isOpen());
    blocked.forEach(
        (session, waiting) -> {
          if (!waiting.stream().allMatch(each -> isInactive(each.pg(), pgs))) {
            session.reset();
          }
        });
  }

  /** A PG has a scrubber exactly while it serves clients. */
  private boolean isInactive(PgId pg, PgShard pgs) {
    return pgs.map().placement(pg).primary() == osd && pgs.scrubber(pg).isEmpty();
  }
}
