package io.lazuli.osd.daemon;

import io.lazuli.protocol.cephx.TicketAuthority;
import io.lazuli.protocol.cephx.TicketRequest;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.MonMap;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.OsdMapIncrement;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.message.GetMonMap;
import io.lazuli.protocol.map.message.MonMapMessage;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.mon.GetVersion;
import io.lazuli.protocol.mon.GetVersionReply;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.lazuli.protocol.report.MarkMeDown;
import io.lazuli.protocol.report.OsdAlive;
import io.lazuli.protocol.report.OsdBoot;
import io.lazuli.protocol.report.OsdFailure;
import io.lazuli.protocol.report.OsdReport;
import io.lazuli.protocol.report.PgStats;
import io.lazuli.protocol.testing.MemoryKeys;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;

/** A monitor that grants what OSDs ask for themselves, and otherwise does as the test says. */
final class ScriptedMonitor implements Dispatcher, AutoCloseable {
  final UUID fsid = UUID.randomUUID();
  final MemoryKeys keys = new MemoryKeys();
  final BlockingQueue<OsdFailure> failures = new LinkedBlockingQueue<>();
  final BlockingQueue<MarkMeDown> departures = new LinkedBlockingQueue<>();
  final Map<Integer, OsdReport> reports = new ConcurrentHashMap<>();
  final Map<PgId, PgStats> pgs = new ConcurrentHashMap<>();
  volatile OsdMap map = OsdMap.empty(fsid);

  private final Config config = Config.empty(EntityName.mon("a"));
  private final Messenger messenger = Msgr2Messenger.forDaemon(config, EntityId.mon(0));
  private final TicketAuthority authority = new TicketAuthority(config, keys, Clock.systemUTC());
  private final List<OsdMapIncrement> history = new ArrayList<>();
  private final Map<Integer, Connection> subscribers = new HashMap<>();

  ScriptedMonitor() throws IOException {
    messenger.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), authority, this);
  }

  EntityAddress address() {
    return messenger.address();
  }

  /** Makes the next epoch and sends it to every OSD. */
  void change(Consumer<OsdMapEditor> change) {
    changeUnknownTo(-1, change);
  }

  /** As {@link #change}, but this OSD never hears from the monitor again. */
  synchronized void changeUnknownTo(int osd, Consumer<OsdMapEditor> change) {
    subscribers.remove(osd);
    OsdMapEditor editor = map.edit();
    change.accept(editor);
    OsdMapIncrement increment = editor.increment(Instant.now());
    history.add(increment);
    map = map.apply(increment);
    subscribers.values().forEach(connection -> sendMaps(connection, map.epoch().value()));
  }

  synchronized void tell(int osd, Message message) {
    subscribers.get(osd).send(message);
  }

  @Override
  public MessageTypes messageTypes(Peer peer) {
    return MessageTypes.of(
        Subscribe.TYPE,
        GetMonMap.TYPE,
        GetVersion.TYPE,
        TicketRequest.TYPE,
        OsdBoot.TYPE,
        OsdAlive.TYPE,
        OsdFailure.TYPE,
        OsdReport.TYPE,
        MarkMeDown.TYPE);
  }

  @Override
  public synchronized void received(Connection connection, Message message) {
    if (message instanceof TicketRequest request) {
      connection.send(authority.answer(connection.peer(), request));
    } else if (message instanceof GetVersion version) {
      connection.send(new GetVersionReply(version.tid(), map.epoch().value(), 1));
    } else if (message instanceof OsdBoot boot && !map.isUp(boot.osd())) {
      change(edit -> edit.markUp(boot.osd(), boot.address()));
    } else if (message instanceof OsdAlive alive) {
      change(edit -> edit.upThru(alive.osd(), alive.wanted()));
    } else if (message instanceof MarkMeDown leaving && map.isUp(leaving.osd())) {
      change(edit -> edit.markDown(leaving.osd()).markDead(leaving.osd()));
      departures.add(leaving);
    } else if (message instanceof OsdFailure failure) {
      failures.add(failure);
    } else if (message instanceof OsdReport report) {
      reports.put(report.osd(), report);
      report.pgs().forEach(pg -> pgs.put(pg.pg(), pg));
    } else if (message instanceof Subscribe || message instanceof GetMonMap) {
      List<MonMap.Member> members = List.of(new MonMap.Member("a", address()));
      connection.send(
          new MonMapMessage(new MonMap(fsid, Epoch.FIRST, Instant.EPOCH, Instant.EPOCH, members)));
      if (message instanceof Subscribe wish && wish.interests().containsKey(Subscribe.OSDMAP)) {
        subscribers.put((int) connection.peer().id().number(), connection);
        sendMaps(connection, (int) wish.interests().get(Subscribe.OSDMAP).start());
      }
    }
  }

  private void sendMaps(Connection connection, int first) {
    if (first <= history.size()) {
      connection.send(
          OsdMapMessage.of(history.subList(first - 1, history.size()), Epoch.FIRST, map.epoch()));
    }
  }

  @Override
  public void close() {
    messenger.close();
  }
}
