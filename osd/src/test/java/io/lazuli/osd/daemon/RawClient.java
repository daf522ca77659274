package io.lazuli.osd.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.DaemonCommand;
import io.lazuli.protocol.command.DaemonCommandReply;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.CloseReason;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.monclient.HuntingMonitorClient;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.lazuli.protocol.op.ObjectLocator;
import io.lazuli.protocol.op.OpArguments;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpTarget;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpReply;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.op.SnapContext;
import io.lazuli.protocol.testing.Eventually;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;

/** Sends requests exactly as told, and never again. */
final class RawClient implements Dispatcher, AutoCloseable {
  record Answer(int result, String data) {}

  final BlockingQueue<OsdMapMessage> maps = new LinkedBlockingQueue<>();
  final BlockingQueue<Connection> closed = new LinkedBlockingQueue<>();

  private final LocalCluster cluster;
  private final Messenger messenger;
  private final MonitorClient monitors;
  private final Map<EntityAddress, Connection> connections = new ConcurrentHashMap<>();
  private final Map<Long, CompletableFuture<Answer>> awaited = new ConcurrentHashMap<>();
  private final BlockingQueue<CommandResult> results = new LinkedBlockingQueue<>();
  private long lastTid;

  RawClient(Config config, LocalCluster cluster) throws Exception {
    this.cluster = cluster;
    messenger = Msgr2Messenger.forClient(config);
    monitors = new HuntingMonitorClient(messenger, config);
    Eventually.result(monitors.start());
  }

  static OsdOp writeFull(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return OsdOp.of(
        OpCode.WRITE_FULL, OpArguments.extent(0, bytes.length), Unpooled.wrappedBuffer(bytes));
  }

  static OsdOp readAll() {
    return OsdOp.of(OpCode.READ, OpArguments.extent(0, 0));
  }

  EntityAddress address() {
    return messenger.address();
  }

  Connection dial(int osd) {
    return messenger.connect(EntityType.OSD, addressOf(osd), monitors.authenticator(), this);
  }

  Connection connectionTo(int osd) {
    return connections.computeIfAbsent(addressOf(osd), address -> dial(osd));
  }

  Answer run(String object, OsdOp step) throws Exception {
    return Eventually.result(send(object, 0, step));
  }

  CompletableFuture<Answer> send(String object, int flags, OsdOp step) {
    Connection connection = connectionTo(cluster.primaryOf(object));
    return send(connection, cluster.monitor.map.epoch(), object, flags, step);
  }

  CompletableFuture<Answer> send(
      Connection connection, Epoch epoch, String object, int flags, OsdOp step) {
    OpTarget target =
        new OpTarget(
            cluster.pgOf(object),
            OpTarget.NO_SHARD,
            LocalCluster.id(object).hash(),
            ObjectLocator.of(LocalCluster.POOL),
            ByteString.of(object),
            SnapContext.HEAD);
    CompletableFuture<Answer> answer = new CompletableFuture<>();
    awaited.put(++lastTid, answer);
    connection.send(
        new OsdOpRequest(
            lastTid, 0, 0, epoch, flags, target, Instant.now(), SnapContext.NONE, List.of(step)));
    return answer;
  }

  /** Single quotes stand for double ones. */
  CommandResult tell(int osd, String json) throws InterruptedException {
    List<String> words = List.of(json.replace('\'', '"'));
    connectionTo(osd).send(new DaemonCommand(1, cluster.monitor.fsid, words, ByteString.EMPTY));
    return Eventually.take(results);
  }

  @Override
  public MessageTypes messageTypes(Peer peer) {
    return MessageTypes.of(OsdOpReply.TYPE, OsdMapMessage.TYPE, DaemonCommandReply.TYPE);
  }

  @Override
  public void received(Connection connection, Message message) {
    if (message instanceof OsdOpReply reply) {
      String data =
          reply.results().isEmpty() ? "" : reply.results().get(0).output().toString(UTF_8);
      awaited.remove(reply.tid()).complete(new Answer(reply.result(), data));
      reply.release();
    } else if (message instanceof DaemonCommandReply reply) {
      results.add(reply.result());
    } else {
      maps.add((OsdMapMessage) message);
    }
  }

  @Override
  public void closed(Connection connection, CloseReason reason) {
    connections.values().remove(connection);
    closed.add(connection);
  }

  @Override
  public void close() {
    monitors.close();
    messenger.close();
  }

  private EntityAddress addressOf(int osd) {
    return cluster.monitor.map.osd(osd).orElseThrow().address();
  }
}
