package io.lazuli.osd.daemon;

import io.lazuli.osd.clients.ClientSession;
import io.lazuli.osd.clients.Clients;
import io.lazuli.osd.commands.OsdCommands;
import io.lazuli.osd.heartbeat.Heartbeat;
import io.lazuli.osd.loop.Shards;
import io.lazuli.osd.maps.MapStore;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.DaemonCommand;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.messenger.Throttle;
import io.lazuli.protocol.op.OsdOpRequest;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Everything that arrives on the connections that an OSD accepts.
 *
 * <p>Replication cannot deadlock on the limits here. A client's request holds budget until it is
 * answered, but a peer's message only until its shard has taken it; from there the store pushes
 * back, and the store waits for nothing but its device.
 */
final class Inbound implements Dispatcher {
  private static final MessageTypes FROM_CLIENTS =
      MessageTypes.of(OsdOpRequest.TYPE, DaemonCommand.TYPE);
  private static final MessageTypes FROM_OSDS =
      MessageTypes.of(PeerMessage.TYPE, Heartbeat.TYPE, OsdOpRequest.TYPE);
  private static final long PEER_MESSAGE_OVERHEAD_BYTES = 4 << 10;

  /** A connection is closed if the map that it named has not come by then; there may be none. */
  private static final Duration MAX_WAIT_FOR_MAP = Duration.ofSeconds(30);

  /** New maps are sent unasked to the clients that were active this recently. */
  private static final Duration RECENTLY = Duration.ofMinutes(2);

  private final Clients clients;
  private final Shards shards;
  private final MapStore maps;
  private final OsdCommands commands;
  private final Throttle peerBudget;
  private final Set<Session> sessions = ConcurrentHashMap.newKeySet();

  /** Those that wait for a map or for space. */
  private final Set<Session> waiting = ConcurrentHashMap.newKeySet();

  /** The time of the last tick, which is cheaper to read for each request than the clock. */
  private volatile long tickNanos = System.nanoTime();

  Inbound(Clients clients, Shards shards, MapStore maps, OsdCommands commands, long peerBytes) {
    this.clients = clients;
    this.shards = shards;
    this.maps = maps;
    this.commands = commands;
    peerBudget = new Throttle(peerBytes);
  }

  int connectionCount() {
    return sessions.size();
  }

  /** Call it after {@link Clients#onMap}. */
  void onMap() {
    sessions.forEach(session -> session.connection.executor().execute(session::onMap));
  }

  void tick() {
    tickNanos = System.nanoTime();
    clients.reviewUnsentReplies();
    waiting.forEach(session -> session.connection.executor().execute(session::review));
  }

  @Override
  public MessageTypes messageTypes(Peer peer) {
    return peer.isOsd() ? FROM_OSDS : FROM_CLIENTS;
  }

  @Override
  public void opened(Connection connection) {
    Session session = new Session(connection);
    connection.attach(session);
    sessions.add(session);
  }

  @Override
  public void received(Connection connection, Message message) {
    sessionOf(connection).receive(message);
  }

  @Override
  public void closed(Connection connection, CloseReason reason) {
    Session session = sessionOf(connection);
    sessions.remove(session);
    waiting.remove(session);
    session.dropEarly();
    session.client.onClosed();
  }

  @Override
  public void writable(Connection connection) {
    clients.reviewUnsentReplies();
  }

  private static Session sessionOf(Connection connection) {
    return (Session) Objects.requireNonNull(connection.attachment());
  }

  /** One connection's state, used on its thread. */
  private final class Session {
    private final Connection connection;
    private final ClientSession client;

    /** A message from a map that is yet to come. Reading stops, so nothing overtakes it. */
    private @Nullable Message early;

    private long lastMessageNanos = tickNanos;

    Session(Connection connection) {
      this.connection = connection;
      client = clients.open(connection);
    }

    void receive(Message message) {
      lastMessageNanos = tickNanos;
      if (isEarly(message)) {
        early = message;
        connection.pauseReading();
        waiting.add(this);
      } else if (message instanceof OsdOpRequest request) {
        client.onRequest(request);
        if (client.waitsForSpace()) {
          waiting.add(this);
        }
      } else if (message instanceof PeerMessage peerMessage) {
        onPeerMessage(peerMessage);
      } else if (message instanceof Heartbeat ping) {
        connection.send(new Heartbeat(clients.map().epoch()));
        maps.incrementsAfter(ping.epoch()).ifPresent(connection::send);
      } else {
        onCommand((DaemonCommand) message);
      }
    }

    void onMap() {
      // A client whose primary has hung would otherwise wait until it asked for a map itself.
      if (tickNanos - lastMessageNanos < RECENTLY.toNanos() && connection.isWritable()) {
        client.shareMap();
      }
      review();
    }

    void review() {
      Message message = early;
      if (message != null && !isEarly(message)) {
        early = null;
        connection.resumeReading();
        receive(message);
      } else if (message != null && tickNanos - lastMessageNanos > MAX_WAIT_FOR_MAP.toNanos()) {
        connection.close();
      }
      client.reviewFullness();
      if (early == null && !client.waitsForSpace()) {
        waiting.remove(this);
      }
    }

    void dropEarly() {
      if (early != null) {
        early.release();
        early = null;
      }
    }

    private boolean isEarly(Message message) {
      Epoch current = clients.map().epoch();
      return message instanceof OsdOpRequest request
          ? request.epoch().isAfter(current)
          : message instanceof PeerMessage peer && peer.epoch().isAfter(current);
    }

    private void onPeerMessage(PeerMessage message) {
      long bytes = PEER_MESSAGE_OVERHEAD_BYTES + message.body().heapBytes() * Limits.HEAP_WEIGHT;
      for (ByteBuf part : message.data()) {
        bytes += part.readableBytes();
      }
      long cost = bytes;
      peerBudget.acquire(connection, cost);
      shards.onPeerMessage(message, () -> peerBudget.release(cost));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    private void onCommand(DaemonCommand command) {
      Peer peer = connection.peer();
      if (clients.map().isBlocklisted(peer.address())) {
        refuse(command, Errno.EBLOCKLISTED, "this client is blocklisted");
      } else {
        // One at a time, which bounds what a client can queue.
        connection.pauseReading();
        commands
            .run(command.json(), peer.caps().osd())
            .exceptionally(cause -> CommandResult.failure(Errno.EIO, cause.toString()))
            .thenAccept(
                result -> {
                  connection.send(command.reply(result));
                  connection.resumeReading();
                });
      }
    }

    private void refuse(DaemonCommand command, Errno errno, String reason) {
      connection.send(command.reply(CommandResult.failure(errno, reason)));
    }
  }
}
