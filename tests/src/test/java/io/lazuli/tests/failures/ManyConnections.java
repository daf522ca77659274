package io.lazuli.tests.failures;

import io.lazuli.crush.PgHashing;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.mon.Subscribe;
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
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;

/**
 * Given a cluster's folder, writes 1 MiB on each of 1,000 connections to one OSD at the same
 * moment, and prints the most memory that this OSD has had.
 */
public final class ManyConnections implements Dispatcher {
  private static final int CONNECTIONS = 1000;
  private static final int WRITE_BYTES = 1 << 20;

  private final Semaphore opened = new Semaphore(0);
  private final Semaphore written = new Semaphore(0);

  public static void main(String[] args) throws Exception {
    Config config = Config.read(Path.of(args[0], "ceph.conf"), EntityName.ADMIN);
    try (Messenger messenger = Msgr2Messenger.forClient(config);
        MonitorClient monitors = new HuntingMonitorClient(messenger, config)) {
      CompletableFuture<OsdMap> map = new CompletableFuture<>();
      monitors.on(OsdMapMessage.TYPE, message -> map.complete(message.advance(null).get(0).map()));
      monitors.start().join();
      monitors.subscribe(Subscribe.OSDMAP, 0, true);
      int osd = new ManyConnections().write(messenger, monitors, map.join());
      String pid = Files.readString(Path.of(args[0], "run/osd." + osd + ".pid")).strip();
      Files.readAllLines(Path.of("/proc", pid, "status")).stream()
          .filter(line -> line.startsWith("VmHWM"))
          .forEach(System.out::println);
    }
  }

  private int write(Messenger messenger, MonitorClient monitors, OsdMap map) throws Exception {
    Pool pool = map.pool("data").orElseThrow();
    ByteString name = ByteString.of("many");
    int hash = PgHashing.objectHash(new byte[0], name.array());
    OpTarget target =
        new OpTarget(
            pool.pgOf(hash),
            OpTarget.NO_SHARD,
            hash,
            ObjectLocator.of(pool.id()),
            name,
            SnapContext.HEAD);
    int osd = map.placement(target.pg()).primary();
    List<Connection> connections = new ArrayList<>();
    for (int i = 0; i < CONNECTIONS; i++) {
      var address = map.osd(osd).orElseThrow().address();
      connections.add(messenger.connect(EntityType.OSD, address, monitors.authenticator(), this));
      opened.acquire();
    }
    ByteBuf data = Unpooled.directBuffer().writeZero(WRITE_BYTES);
    long tid = 0;
    for (Connection connection : connections) {
      OsdOp step =
          OsdOp.of(OpCode.WRITE_FULL, OpArguments.extent(0, WRITE_BYTES), data.retainedSlice());
      connection.send(
          new OsdOpRequest(
              ++tid, 0, 0, map.epoch(), 0, target, Instant.now(), SnapContext.NONE, List.of(step)));
    }
    written.acquire(CONNECTIONS);
    return osd;
  }

  @Override
  public MessageTypes messageTypes(Peer peer) {
    return MessageTypes.of(OsdOpReply.TYPE);
  }

  @Override
  public void opened(Connection connection) {
    opened.release();
  }

  @Override
  public void received(Connection connection, Message message) {
    if (((OsdOpReply) message).result() != 0) {
      System.out.println("a write failed: " + message);
    }
    message.release();
    written.release();
  }
}
