package io.lazuli.osd.clients;

import io.lazuli.device.AlignedBuffers;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.ops.RequestClass;
import io.lazuli.osd.task.ClientLink;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.messenger.Throttle;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.WatchEvent;

/**
 * One client's connection. Requests come in on the connection's thread; replies may leave on any.
 */
public final class ClientSession implements ClientLink {
  /** A request whose decoded steps take more is sent back while the OSD is overrun. */
  private static final long BULKY_BYTES = 64 << 10;

  private static final long FIRST_REPLY_ESTIMATE_BYTES = 4 << 20;

  private final Clients clients;
  private final Connection connection;
  private final Peer peer;
  private final Throttle sharedBudget;
  private final Throttle ownBudget;

  private final DeferredWrites deferred;
  private final UnsentReplies.Backlog backlog;

  private volatile Epoch knownEpoch = Epoch.ZERO;

  /** The size of recent replies. Threads may overwrite each other: it is only an estimate. */
  private volatile long replyEstimateBytes = FIRST_REPLY_ESTIMATE_BYTES;

  ClientSession(Clients clients, Connection connection, Throttle sharedBudget, Throttle ownBudget) {
    this.clients = clients;
    this.connection = connection;
    this.sharedBudget = sharedBudget;
    this.ownBudget = ownBudget;
    peer = connection.peer();
    deferred = new DeferredWrites(clients::isStoreFull);
    backlog =
        clients.unsent()
        .new Backlog(() -> connection.isOpen() ? connection.unsentBytes() : 0, connection::close);
  }

  /** Takes over a request whose epoch this OSD has reached. */
  public void onRequest(OsdOpRequest request) {
    OsdMap map = map();
    if (!knownEpoch.equals(map.epoch())) {
      learn(request.epoch());
      shareMap();
    }
    // A client learns from the map that a pool is gone, and then fails the request itself.
    Pool pool = map.pool(request.target().pg().pool()).orElse(null);
    if (pool == null) {
      request.release();
      return;
    }
    RequestClass kind;
    try {
      kind = Admission.check(request, peer, pool, map, clients.classes());
    } catch (ErrnoException refusal) {
      send(request.refuse(refusal.errno(), map.epoch()));
      request.release();
      return;
    }
    if (kind.changesObject() && deferred.defers(request, pool)) {
      request.release();
      return;
    }
    long decodedBytes = Admission.decodedBytes(request);
    if (decodedBytes > BULKY_BYTES && clients.isOverrun()) {
      request.release();
      reset();
      return;
    }
    long cost =
        Admission.REQUEST_OVERHEAD_BYTES
            + decodedBytes
            + request.inputBytes()
            + (kind.reads() ? replyEstimateBytes : 0);
    sharedBudget.acquire(connection, cost);
    ownBudget.acquire(connection, cost);
    clients.route(new ActiveRequest(this, request, kind, cost));
  }

  /**
   * Ends the connection if there is room again for writes that were dropped. The client then
   * resends them in their order, even if it never saw a map that called the pool full.
   */
  public void reviewFullness() {
    if (deferred.canResume(map())) {
      reset();
    }
  }

  /** Whether {@link #reviewFullness} has anything to review. */
  public boolean waitsForSpace() {
    return !deferred.isEmpty();
  }

  /** Sends the current map, if the client has used an older one. */
  public synchronized void shareMap() {
    ClientMaps maps = clients.maps();
    Epoch current = maps.map().epoch();
    if (knownEpoch.isBefore(current) && knownEpoch.isAfter(Epoch.ZERO) && !peer.isOsd()) {
      connection.send(maps.after(knownEpoch, peer));
      knownEpoch = current;
    }
  }

  @Override
  public EntityId id() {
    return peer.id();
  }

  @Override
  public EntityAddress address() {
    return peer.address();
  }

  @Override
  public boolean isOpen() {
    return connection.isOpen();
  }

  @Override
  public void send(Message message) {
    if (message instanceof WatchEvent event) {
      long length = (long) event.replies().length() + event.payload().length();
      // The payload is shared by all watchers.
      send(
          message,
          length,
          (long) Limits.HEAP_WEIGHT * event.replies().length() + event.payload().length());
    } else {
      send(message, 0, 0);
    }
  }

  /** The connection has ended. */
  public void onClosed() {
    backlog.close();
  }

  /**
   * A reply's size is unknown until it is made, so reads are charged as much as recent ones took.
   */
  void reply(OsdOpReply reply, RequestClass kind) {
    long length = 0;
    long memoryBytes = 0;
    for (OpResult result : reply.results()) {
      int bytes = result.output().readableBytes();
      length += bytes;
      memoryBytes +=
          result.output().hasArray()
              ? (long) Limits.HEAP_WEIGHT * bytes
              : AlignedBuffers.footprint(bytes);
    }
    if (kind.reads()) {
      long estimate = replyEstimateBytes;
      replyEstimateBytes = Math.max(memoryBytes, estimate - estimate / 8);
    }
    send(reply, length, memoryBytes);
  }

  private void send(Message message, long length, long memoryBytes) {
    if (!clients.isServing()) {
      message.release();
      return;
    }
    backlog.send(() -> connection.send(message), length, memoryBytes);
  }

  /** Has the client send all its unanswered requests again, on a new connection. */
  void reset() {
    connection.close();
  }

  OsdMap map() {
    return clients.map();
  }

  boolean isFenced() {
    return Admission.isFenced(peer, map());
  }

  void release(long cost) {
    ownBudget.release(cost);
    sharedBudget.release(cost);
  }

  private synchronized void learn(Epoch epoch) {
    knownEpoch = Epoch.max(knownEpoch, epoch);
  }
}
