package io.lazuli.osd.simulation;

import io.lazuli.bluestore.Bytes;
import io.lazuli.crush.PgHashing;
import io.lazuli.osd.host.ClientRequest;
import io.lazuli.osd.ops.RequestClass;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.RequestFlags;
import io.lazuli.protocol.op.SnapContext;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Behaves as a stock client does. It never gives up and has no time-out: it resends only when it
 * sees a request's primary change or loses its connection, so a request that an OSD forgets hangs.
 */
final class Client {
  private final int id;
  private final Cluster cluster;
  private final World world;
  private final Map<Integer, Pending> pending = new TreeMap<>();
  private final Map<Integer, Session> sessions = new HashMap<>();
  private OsdMap map;
  private int requestsInOsds;
  private long mapsHeldUntil;
  private boolean isFetchingMaps;

  private static final class Pending {
    final Operation op;
    Session session;
    int attempt = -1;

    Pending(Operation op) {
      this.op = op;
    }
  }

  /** The connection to one run of one OSD. */
  private final class Session implements ClientLink {
    final int osd;
    final int nonce;
    final Connection out = new Connection(world);
    final Connection back = new Connection(world);
    boolean isBroken;

    Session(int osd, int nonce) {
      this.osd = osd;
      this.nonce = nonce;
    }

    @Override
    public EntityId id() {
      return EntityId.client(id);
    }

    @Override
    public EntityAddress address() {
      return EntityAddress.NONE;
    }

    @Override
    public boolean isOpen() {
      return !isBroken;
    }

    @Override
    public void send(Message message) {
      back.send(() -> onReply((OsdOpReply) message), message::release);
    }
  }

  private final class Request implements ClientRequest {
    private final OsdOpRequest message;
    private final Session link;
    private final RequestClass kind;
    private boolean hasEnded;

    Request(OsdOpRequest message, Session link) {
      this.message = message;
      this.link = link;
      requestsInOsds++;
      this.kind = RequestClass.of(message, OsdProcess.CLASSES);
    }

    @Override
    public OsdOpRequest message() {
      return message;
    }

    @Override
    public RequestClass kind() {
      return kind;
    }

    @Override
    public ClientLink link() {
      return link;
    }

    @Override
    public void reply(OsdOpReply reply) {
      link.send(reply);
      drop();
    }

    @Override
    public void drop() {
      if (hasEnded) {
        throw new AssertionError(message + " was ended twice");
      }
      hasEnded = true;
      requestsInOsds--;
      message.release();
    }
  }

  Client(Cluster cluster, int id) {
    this.id = id;
    this.cluster = cluster;
    this.world = cluster.world;
    this.map = cluster.monitor.newest();
  }

  static String nameOf(int object) {
    return "o" + object;
  }

  static int hashOf(int object) {
    return PgHashing.objectHash(new byte[0], Bytes.of(nameOf(object)).array());
  }

  void submit(Operation op) {
    op.client = id;
    op.invokedAt = world.now();
    Pending request = new Pending(op);
    pending.put(op.id, request);
    route(request);
  }

  /** How many of its attempts OSDs have received and neither answered nor dropped. */
  int requestsInOsds() {
    return requestsInOsds;
  }

  void holdMaps(long nanos) {
    mapsHeldUntil = world.now() + nanos;
  }

  void learnOfMaps() {
    if (!isFetchingMaps) {
      isFetchingMaps = true;
      world.at(Math.max(mapsHeldUntil, world.now() + world.latency(20, 1000)), this::takeMaps);
    }
  }

  /** Loses all that is on its way to or from an OSD, and dials again a little later. */
  void resetConnection(int osd) {
    Session session = sessions.get(osd);
    if (session != null && !session.isBroken) {
      session.isBroken = true;
      session.out.reset();
      session.back.reset();
      world.after(
          world.millis(5, 300),
          () -> {
            sessions.remove(osd, session);
            pending.values().forEach(this::route);
          });
    }
  }

  private void takeMaps() {
    isFetchingMaps = false;
    Set<Integer> moved = new HashSet<>();
    while (map.epoch().isBefore(cluster.monitor.newest().epoch())) {
      map = cluster.monitor.map(map.epoch().next());
      for (Pending request : pending.values()) {
        if (request.session != sessionFor(request.op)) {
          moved.add(request.op.id);
        }
      }
    }
    moved.forEach(op -> pending.get(op).session = null);
    pending.values().forEach(this::route);
  }

  private Session sessionFor(Operation op) {
    int primary = map.placement(pgOf(op)).primary();
    if (primary == Placement.NO_PRIMARY) {
      return null;
    }
    int nonce = map.osd(primary).orElseThrow().address().nonce();
    return sessions.compute(
        primary, (osd, old) -> old != null && old.nonce == nonce ? old : new Session(osd, nonce));
  }

  private PgId pgOf(Operation op) {
    return map.pool(Scenario.POOL).orElseThrow().pgOf(hashOf(op.object));
  }

  private void route(Pending request) {
    Session session = sessionFor(request.op);
    if (session != request.session) {
      request.session = session;
      request.attempt++;
      if (session != null && !session.isBroken) {
        transmit(request, session);
      }
    }
  }

  private void transmit(Pending request, Session session) {
    OsdOpRequest message = messageOf(request.op, request.attempt);
    session.out.send(
        () -> {
          OsdProcess target = cluster.osd(session.osd).process(session.nonce);
          if (target != null) {
            world.trace(() -> "osd." + session.osd + " <- e" + message.epoch() + " " + request.op);
            target.run(() -> target.shard().onRequest(new Request(message, session)));
          } else {
            message.release();
            if (sessions.get(session.osd) == session) {
              resetConnection(session.osd);
            }
          }
        },
        message::release);
  }

  private OsdOpRequest messageOf(Operation op, int attempt) {
    boolean isRead = op.kind == Operation.Kind.READ;
    OpTarget target =
        new OpTarget(
            pgOf(op),
            OpTarget.NO_SHARD,
            hashOf(op.object),
            ObjectLocator.of(Scenario.POOL),
            ByteString.wrap(Bytes.of(nameOf(op.object)).array()),
            isRead && op.snapshot != 0 ? op.snapshot : SnapContext.HEAD);
    int flags = isRead ? RequestFlags.READ : RequestFlags.WRITE;
    return new OsdOpRequest(
        op.id,
        0,
        attempt,
        map.epoch(),
        flags | (op.returnsSize ? RequestFlags.RETURN_VECTOR : 0),
        target,
        Instant.ofEpochSecond(1),
        op.context,
        op.steps.stream().map(step -> step.apply(cluster.allocator)).toList());
  }

  private void onReply(OsdOpReply reply) {
    Pending request = pending.get((int) reply.tid());
    if (request != null && request.attempt == reply.attempt()) {
      pending.remove(request.op.id);
      request.op.complete(reply, world.now());
      world.trace(() -> "done " + request.op);
    }
    reply.release();
  }
}
