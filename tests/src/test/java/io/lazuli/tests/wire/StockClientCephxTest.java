package io.lazuli.tests.wire;

import static io.lazuli.protocol.testing.Eventually.take;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.config.Keyring;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.op.OpCode;
import io.lazuli.protocol.op.OpResult;
import io.lazuli.protocol.op.OsdOp;
import io.lazuli.protocol.op.OsdOpRequest;
import io.lazuli.protocol.testing.Eventually;
import io.lazuli.protocol.testing.FakeMonitor;
import io.lazuli.protocol.testing.Rig;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Outcome;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Ceph's own client against our messenger and cephx, with nothing behind them but one object. */
class StockClientCephxTest {
  private static final String READ_UNTIL_DONE =
      """
      import rados, sys, time
      with rados.Rados(conffile=sys.argv[1]) as cluster, cluster.open_ioctx('data') as pool:
          while pool.read('object') != b'done':
              time.sleep(0.1)
      """;

  @TempDir Path folder;

  private final OneObject osd = new OneObject();
  private Rig rig;
  private FakeMonitor monitor;
  private Path conf;

  private static final class OneObject implements Dispatcher {
    final BlockingQueue<Connection> connections = new LinkedBlockingQueue<>();
    volatile byte[] contents = new byte[0];

    @Override
    public MessageTypes messageTypes(Peer peer) {
      return MessageTypes.of(OsdOpRequest.TYPE);
    }

    @Override
    public void opened(Connection connection) {
      connections.add(connection);
    }

    @Override
    public void received(Connection connection, Message message) {
      OsdOpRequest request = (OsdOpRequest) message;
      OsdOp op = request.ops().get(0);
      if (op.code() == OpCode.WRITE_FULL) {
        contents = ByteBufUtil.getBytes(op.input());
      }
      ByteBuf output =
          op.code() == OpCode.READ && op.arguments().offset() == 0
              ? Unpooled.wrappedBuffer(contents)
              : Unpooled.EMPTY_BUFFER;
      connection.send(
          request.reply(0, request.epoch(), 1, List.of(new OpResult(op.code(), 0, output))));
      request.release();
    }
  }

  private void start(String settings) throws Exception {
    rig = new Rig(settings);
    monitor = rig.addMonitor();
    EntityAddress address = rig.startOsd(0, osd).messenger().address();
    monitor.osdMap =
        OsdMap.empty(FakeMonitor.FSID)
            .edit()
            .addOsd(0, "host")
            .markUp(0, address)
            .markIn(0)
            .putPool(Pool.replicated(1, "data", 1, 1).build())
            .build();
    Keyring.of(rig.admin).write(folder.resolve("keyring"));
    conf =
        Files.writeString(
            folder.resolve("ceph.conf"),
            "[global]\nmon_host = %s\nkeyring = %s\n%s\n"
                .formatted(monitor.address(), folder.resolve("keyring"), settings));
  }

  @AfterEach
  void stop() {
    rig.close();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ms_client_mode = crc\nms_mon_client_mode = crc",
        "ms_client_mode = secure",
        "auth_service_required = none\nauth_cluster_required = none"
      })
  void objectGoesThereAndBack(String settings) throws Exception {
    start(settings);
    byte[] bytes = new byte[3_000_001];
    new Random(1).nextBytes(bytes);
    Command.of(
            "rados",
            "-c",
            conf,
            "-p",
            "data",
            "put",
            "object",
            Files.write(folder.resolve("in"), bytes))
        .ok();
    Command.of("rados", "-c", conf, "-p", "data", "get", "object", folder.resolve("out")).ok();
    assertThat(folder.resolve("out")).hasBinaryContent(bytes);
    Peer peer = take(osd.connections).peer();
    assertThat(peer.name()).isEqualTo(EntityName.ADMIN);
    assertThat(peer.lazuli()).isFalse();
  }

  @Test
  void wrongKeyIsRefused() throws Exception {
    start("");
    Keyring.of(Credentials.generateAdmin(EntityName.ADMIN)).write(folder.resolve("keyring"));
    Outcome outcome = Command.of("rados", "-c", conf, "lspools").run();
    assertThat(outcome.exitCode()).isNotZero();
    assertThat(outcome.err()).contains("handle_auth_bad_method");
  }

  /** The rig's clock stands still, so a slow machine cannot make a ticket expire. */
  @Test
  void clientRenewsItsTicketsAndKeepsItsGlobalId() throws Exception {
    start(
        "auth_mon_ticket_ttl = 4\nauth_service_ticket_ttl = 4\nmon_client_ping_interval = 0.2\nmon_client_hunt_interval = 0.2");
    try (Command.Running client =
        Command.of("/usr/bin/python3", "-c", READ_UNTIL_DONE, conf).start()) {
      Connection first = take(osd.connections);
      long globalId = first.peer().globalId();
      Eventually.holds(
          "both kinds of ticket are renewed",
          () ->
              monitor.ticketReplies.stream()
                      .filter(reply -> reply.globalId() == globalId && reply.result() == 0)
                      .map(reply -> Decoder.of(reply.payload().array(), "reply").u16())
                      .distinct()
                      .count()
                  == 2);

      List<Connection> sessions = new ArrayList<>();
      monitor.sessions.drainTo(sessions);
      sessions.stream().filter(session -> !session.peer().isOsd()).forEach(Connection::close);
      assertThat(take(monitor.sessions).peer().globalId()).isEqualTo(globalId);
      first.close();
      assertThat(take(osd.connections).peer().globalId()).isEqualTo(globalId);
      osd.contents = "done".getBytes(UTF_8);
      client.await().assertSucceeded();
    }
  }
}
