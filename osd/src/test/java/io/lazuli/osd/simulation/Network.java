package io.lazuli.osd.simulation;

import io.lazuli.osd.peer.Body;
import io.lazuli.osd.peer.PeerMessage;
import io.lazuli.protocol.encoding.Encoder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BiConsumer;

/** The links between OSDs, and to the monitor. Clients are on a network of their own. */
final class Network {
  private final Cluster cluster;
  private final World world;
  private final Connection[][] connections;

  /** Sees every message that is sent, with its receiver. */
  BiConsumer<Integer, Body> tap = (to, body) -> {};

  private final Set<Integer> isolated = new HashSet<>();

  Network(Cluster cluster) {
    this.cluster = cluster;
    this.world = cluster.world;
    int osds = cluster.scenario.osds();
    connections = new Connection[osds][osds];
    for (Connection[] from : connections) {
      Arrays.setAll(from, to -> new Connection(world));
    }
  }

  /** Cuts some OSDs off from the rest and from the monitor; with none, mends the network. */
  void isolate(Collection<Integer> osds) {
    isolated.clear();
    isolated.addAll(osds);
  }

  boolean reachesMonitor(int osd) {
    return !isolated.contains(osd);
  }

  /** Loses what is on its way between two OSDs. They may or may not notice. */
  void reset(int a, int b) {
    connections[a][b].reset();
    connections[b][a].reset();
    if (world.chance(0.7)) {
      cluster.osd(a).ifRunning(process -> process.run(() -> process.shard().onPeerReset(b)));
      cluster.osd(b).ifRunning(process -> process.run(() -> process.shard().onPeerReset(a)));
    }
  }

  /** A message is for the process that the sender's map names, and no later one. */
  void send(int from, int to, int nonce, PeerMessage sent) {
    tap.accept(to, sent.body());
    PeerMessage message = onTheWire(sent);
    connections[from][to].send(
        () -> {
          OsdProcess target = cluster.osd(to).process(nonce);
          if (target == null || isolated.contains(from) != isolated.contains(to)) {
            message.release();
          } else {
            target.run(
                () -> {
                  world.trace(() -> "osd." + to + " <- " + message + " " + message.body());
                  target.shard().onPeerMessage(message);
                });
          }
        },
        message::release);
  }

  private PeerMessage onTheWire(PeerMessage sent) {
    Body body = cluster.bug.tamper(sent.body());
    PeerMessage message =
        new PeerMessage(
            sent.to(), sent.from(), sent.epoch(), sent.sequence(), sent.received(), body);
    if (!cluster.scenario.encodesMessages()) {
      return message;
    }
    ByteBuf front = Unpooled.buffer();
    message.encodeFront(new Encoder(front));
    ByteBuf data = cluster.allocator.buffer(body.payload().readableBytes());
    message.data().forEach(part -> data.writeBytes(part.slice()));
    message.release();
    PeerMessage decoded = PeerMessage.TYPE.decode(PeerMessage.TYPE.version(), 0, front, data);
    data.release();
    return decoded;
  }
}
