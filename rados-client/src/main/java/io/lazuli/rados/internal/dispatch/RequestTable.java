package io.lazuli.rados.internal.dispatch;

import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.op.Backoff;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.internal.step.Request;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The unanswered requests, and the rules for sending them again. A request keeps its id, by which
 * the OSD applies it once, and whenever several are sent again they go oldest first, which keeps
 * the writes to an object in order. Every method holds the lock, and none runs a caller's code.
 */
final class RequestTable {
  /** What the table needs done. None of these may call back before returning. */
  interface Effects {
    Connection dial(OsdLink link);

    /** The request has left the table for good. */
    void fail(Pending pending, RadosException cause);

    void broken(Tether tether);
  }

  private final Effects effects;
  private final Router router;
  private final Map<Long, Pending> requests = new LinkedHashMap<>();
  private final Map<Tether, Pending> tethers = new HashMap<>();
  private final Map<Integer, OsdLink> links = new HashMap<>();
  private long lastTid;
  private boolean closed;

  RequestTable(OsdMap map, Effects effects) {
    this.router = new Router(map);
    this.effects = effects;
  }

  /** False if the table is closed. */
  synchronized boolean add(Pending pending) {
    if (closed) {
      return false;
    }
    pending.tid = ++lastTid;
    requests.put(pending.tid, pending);
    send(pending);
    return true;
  }

  /** Removes and gives the request that a reply settles, if it settles one. */
  synchronized @Nullable Pending answered(OsdLink link, OsdOpReply reply) {
    link.answered();
    Pending pending = requests.get(reply.tid());
    if (pending == null || pending.attempt != reply.attempt()) {
      return null;
    }
    if (reply.result() == -Errno.EAGAIN.code() && !pending.primaryOnly) {
      pending.primaryOnly = true;
      send(pending);
      return null;
    }
    requests.remove(reply.tid());
    if (pending.tether != null && reply.result() >= 0) {
      if (pending.hold == null) {
        tethers.put(pending.tether, pending);
      } else {
        effects.broken(pending.tether);
      }
    }
    return pending;
  }

  synchronized void untether(Tether tether) {
    tethers.remove(tether);
  }

  synchronized void advance(OsdMap map) {
    // In epochs that were skipped, any PG may have moved and come back.
    boolean skipped = map.epoch().isAfter(router.map().epoch().next());
    router.advance(map);
    for (OsdLink link : List.copyOf(links.values())) {
      if (!map.isUp(link.osd) || !link.address.equals(addressOf(link.osd))) {
        drop(link);
      }
    }
    Predicate<Pending> moved = pending -> skipped || hasMoved(pending);
    resend(moved.or(pending -> pending.hold != null || isNowHeld(pending)));
    breakTethers(moved);
  }

  /** Gives the pause after which to call {@link #redial}, unless the link is of no more use. */
  synchronized Optional<Duration> disconnected(OsdLink link, CloseReason reason) {
    if (closed || links.get(link.osd) != link) {
      return Optional.empty();
    }
    Duration pause = link.failed(reason);
    for (Pending pending : matching(pending -> pending.osd == link.osd)) {
      pending.hold = Hold.DISCONNECTED;
      if (link.keepsDenying()) {
        fail(
            pending,
            pending.request.failure(
                Errno.EACCES, "osd." + link.osd + " refuses this client: " + reason));
      }
    }
    breakTethers(pending -> pending.osd == link.osd);
    return Optional.of(pause);
  }

  synchronized void redial(OsdLink link) {
    if (closed || links.get(link.osd) != link) {
      return;
    }
    if (matching(pending -> pending.osd == link.osd).isEmpty()) {
      links.remove(link.osd);
    } else {
      link.connection = effects.dial(link);
      resend(pending -> pending.osd == link.osd);
    }
  }

  synchronized void backoff(OsdLink link, Backoff backoff) {
    BlockedRange range = BlockedRange.of(backoff);
    if (backoff.kind() == Backoff.Kind.BLOCK && link.connection != null) {
      link.backoffs.put(backoff.id(), range);
      link.connection.send(backoff.acknowledgement());
    } else if (backoff.kind() == Backoff.Kind.UNBLOCK) {
      link.backoffs.remove(backoff.id());
      resend(
          pending ->
              pending.route != null && range.covers(pending.route.pg(), pending.request.hash()));
    }
  }

  /** Fails what is overdue, and gives the PGs of the requests that are older than {@code slow}. */
  synchronized Set<PgId> expire(Duration slow) {
    long now = System.nanoTime();
    matching(pending -> pending.isOverdue(now))
        .forEach(pending -> fail(pending, pending.timedOut()));
    Set<PgId> pgs = new HashSet<>();
    for (Pending pending : requests.values()) {
      if (pending.route != null && now - pending.startNanos > slow.toNanos()) {
        pgs.add(pending.route.pg());
      }
    }
    return pgs;
  }

  /**
   * Applies what a monitor said of a PG. Its real members may have changed unseen, so a request
   * from an earlier epoch is sent again even if its route is the same.
   */
  synchronized void correct(PgId pg, Epoch epoch, List<Integer> acting) {
    if (epoch.equals(router.map().epoch())) {
      router.correct(pg, acting);
      resend(
          pending ->
              pending.route != null
                  && pending.route.pg().equals(pg)
                  && (hasMoved(pending) || pending.sentIn.isBefore(epoch)));
      breakTethers(this::hasMoved);
    }
  }

  /** Gives the requests that will never be answered now. */
  synchronized List<Pending> close() {
    closed = true;
    List<Pending> left = List.copyOf(requests.values());
    requests.clear();
    tethers.clear();
    List.copyOf(links.values()).forEach(this::drop);
    return left;
  }

  private void send(Pending pending) {
    Route route = router.route(pending.request);
    if (route == null) {
      fail(pending, pending.request.failure(Errno.ENOENT, "the pool no longer exists"));
      return;
    }
    pending.route = route;
    pending.osd = Placement.NO_PRIMARY;
    pending.hold = holdOf(pending, route);
    if (pending.hold != null) {
      return;
    }
    pending.osd = choose(pending, route);
    OsdLink link = linkTo(pending.osd);
    if (link.connection == null) {
      pending.hold = Hold.DISCONNECTED;
    } else if (link.blocks(route.pg(), pending.request.hash())) {
      pending.hold = Hold.BACKOFF;
    } else {
      pending.sentIn = router.map().epoch();
      boolean toReplica = pending.osd != route.placement().primary();
      link.connection.send(
          pending.request.toMessage(
              pending.tid,
              ++pending.attempt,
              pending.sentIn,
              route.pg(),
              route.shard(),
              toReplica));
    }
  }

  private int choose(Pending pending, Route route) {
    List<Integer> acting = route.placement().acting();
    if (!pending.primaryOnly && !route.erasure()) {
      int osd = acting.get(ThreadLocalRandom.current().nextInt(acting.size()));
      if (router.map().isUp(osd)) {
        return osd;
      }
    }
    return route.placement().primary();
  }

  private OsdLink linkTo(int osd) {
    OsdLink link = links.get(osd);
    if (link == null) {
      link = new OsdLink(osd, addressOf(osd));
      links.put(osd, link);
      link.connection = effects.dial(link);
    }
    return link;
  }

  private EntityAddress addressOf(int osd) {
    return router.map().osd(osd).map(OsdInfo::address).orElse(EntityAddress.NONE);
  }

  private void drop(OsdLink link) {
    links.remove(link.osd);
    if (link.connection != null) {
      link.connection.close();
    }
    matching(pending -> pending.osd == link.osd)
        .forEach(pending -> pending.hold = Hold.DISCONNECTED);
  }

  private boolean hasMoved(Pending pending) {
    Route route = router.route(pending.request);
    return route == null || !route.equals(pending.route);
  }

  /** An OSD drops a write that meets a full pool, so one in flight must wait to be sent again. */
  private boolean isNowHeld(Pending pending) {
    return pending.route != null && holdOf(pending, pending.route) != null;
  }

  private @Nullable Hold holdOf(Pending pending, Route route) {
    Request request = pending.request;
    return router.hold(
        request,
        route,
        () ->
            requests.values().stream()
                .takeWhile(other -> other.tid < pending.tid)
                .map(earlier -> earlier.request)
                .anyMatch(
                    earlier ->
                        earlier.hash() == request.hash()
                            && earlier.pool() == request.pool()
                            && earlier.needsSpace()
                            && !earlier.isRemoval()));
  }

  private void resend(Predicate<Pending> which) {
    matching(which).forEach(this::send);
  }

  private List<Pending> matching(Predicate<Pending> which) {
    List<Pending> found = new ArrayList<>();
    for (Pending pending : requests.values()) {
      if (which.test(pending)) {
        found.add(pending);
      }
    }
    return found;
  }

  private void breakTethers(Predicate<Pending> which) {
    for (Map.Entry<Tether, Pending> entry : List.copyOf(tethers.entrySet())) {
      if (which.test(entry.getValue())) {
        tethers.remove(entry.getKey());
        effects.broken(entry.getKey());
      }
    }
  }

  private void fail(Pending pending, RadosException cause) {
    requests.remove(pending.tid);
    effects.fail(pending, cause);
  }
}
