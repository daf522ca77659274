package io.lazuli.protocol.testing;

import io.lazuli.protocol.auth.KeyDatabase;
import io.lazuli.protocol.cephx.TicketAuthority;
import io.lazuli.protocol.cephx.TicketReply;
import io.lazuli.protocol.cephx.TicketRequest;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.MonCommand;
import io.lazuli.protocol.command.Ping;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.MonMap;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.GetMonMap;
import io.lazuli.protocol.map.message.MonMapMessage;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.mon.CentralConfig;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * A monitor with real authentication and no state. It answers a command with the command's text.
 */
public final class FakeMonitor implements Dispatcher, AutoCloseable {
  public static final UUID FSID = new UUID(0x1A, 0x2B);

  public final BlockingQueue<Subscribe> subscriptions = new LinkedBlockingQueue<>();
  public final BlockingQueue<MonCommand> commands = new LinkedBlockingQueue<>();
  public final BlockingQueue<Connection> sessions = new LinkedBlockingQueue<>();
  public final BlockingQueue<TicketReply> ticketReplies = new LinkedBlockingQueue<>();
  public volatile boolean answersCommands = true;

  /** What stock clients are told of the OSDs. */
  public volatile OsdMap osdMap = OsdMap.empty(FSID);

  private final Messenger messenger;
  private final TicketAuthority authority;

  public FakeMonitor(Config config, KeyDatabase keys, InstantSource clock) throws IOException {
    messenger = Msgr2Messenger.forDaemon(config, EntityId.mon(0));
    authority = new TicketAuthority(config, keys, clock);
    messenger.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), authority, this);
  }

  public EntityAddress address() {
    return messenger.address();
  }

  /** Keeps the monitor's thread busy, as if its process were paused, until the latch opens. */
  public void freezeUntil(CountDownLatch thaw) {
    messenger
        .scheduler()
        .execute(
            () -> {
              try {
                thaw.await();
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
              }
            });
  }

  @Override
  public MessageTypes messageTypes(Peer peer) {
    return MessageTypes.of(
        Subscribe.TYPE, GetMonMap.TYPE, TicketRequest.TYPE, MonCommand.TYPE, Ping.TYPE);
  }

  @Override
  public void received(Connection connection, Message message) {
    if (message instanceof TicketRequest request) {
      TicketReply reply = authority.answer(connection.peer(), request);
      ticketReplies.add(reply);
      connection.send(reply);
    } else if (message instanceof Ping) {
      connection.send(new Ping("{}"));
    } else if (message instanceof MonCommand command) {
      commands.add(command);
      if (answersCommands) {
        connection.send(command.reply(CommandResult.success("", command.json())));
      }
    } else if (message instanceof Subscribe subscribe) {
      subscriptions.add(subscribe);
      subscribe
          .interests()
          .forEach((what, interest) -> publish(what, interest.start(), connection));
    } else {
      publish(Subscribe.MONMAP, 0, connection);
    }
  }

  private void publish(String what, long start, Connection connection) {
    if (what.equals(Subscribe.MONMAP)) {
      connection.send(
          new MonMapMessage(
              new MonMap(
                  FSID,
                  Epoch.FIRST,
                  Instant.EPOCH,
                  Instant.EPOCH,
                  List.of(new MonMap.Member("a", address())))));
    } else if (what.equals(Subscribe.CONFIG)) {
      connection.send(new CentralConfig(Map.of()));
    } else if (what.equals(Subscribe.OSDMAP)
        && !connection.peer().lazuli()
        && start <= osdMap.epoch().value()) {
      connection.send(OsdMapMessage.forStockClient(osdMap));
    }
  }

  @Override
  public void opened(Connection connection) {
    sessions.add(connection);
  }

  @Override
  public void close() {
    messenger.close();
  }
}
