package io.lazuli.protocol.testing;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.monclient.HuntingMonitorClient;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;

/**
 * Monitors, OSDs and clients on loopback, with real messengers and cephx and nothing behind them.
 */
public final class Rig implements AutoCloseable {
  public final MemoryKeys keys = new MemoryKeys();
  public final Credentials admin = keys.add(Credentials.generateAdmin(EntityName.ADMIN));
  public final ManualClock clock = new ManualClock();

  private final String settings;
  private final List<FakeMonitor> monitors = new ArrayList<>();
  private final Deque<Runnable> cleanUps = new ArrayDeque<>();

  /** A client or an OSD. */
  public record Node(Messenger messenger, MonitorClient monitors) {
    public Connection dial(EntityAddress osd, Dispatcher dispatcher) {
      return messenger.connect(EntityType.OSD, osd, monitors.authenticator(), dispatcher);
    }
  }

  /** Takes lines of ceph.conf, which everybody shares. */
  public Rig(String... settings) {
    this.settings = String.join("\n", settings);
  }

  public FakeMonitor addMonitor() throws IOException {
    FakeMonitor monitor =
        new FakeMonitor(Config.parse(settings, "test", EntityName.mon("a")), keys, clock);
    monitors.add(monitor);
    cleanUps.push(monitor::close);
    return monitor;
  }

  public Config config(Credentials credentials) {
    String hosts =
        monitors.stream()
            .map(monitor -> monitor.address().toString())
            .collect(Collectors.joining(","));
    return Config.parse(settings, "test", credentials.name())
        .with("mon_host", hosts)
        .with("key", credentials.key().toBase64());
  }

  /** A client that has not been started. */
  public Node client(Config config, InstantSource ownClock) {
    return node(Msgr2Messenger.forClient(config), config, ownClock);
  }

  public Node startClient(Credentials credentials) throws Exception {
    Node client = client(config(credentials), clock);
    Eventually.result(client.monitors().start());
    return client;
  }

  public Node startOsd(int id, Dispatcher dispatcher) throws Exception {
    Config config = config(keys.add(Credentials.generateOsd(id)));
    Node osd = node(Msgr2Messenger.forDaemon(config, EntityId.osd(id)), config, clock);
    osd.messenger()
        .bind(
            new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
            osd.monitors().serviceAuthenticator(),
            dispatcher);
    Eventually.result(osd.monitors().start());
    return osd;
  }

  @Override
  public void close() {
    cleanUps.forEach(Runnable::run);
  }

  private Node node(Messenger messenger, Config config, InstantSource ownClock) {
    cleanUps.push(messenger::close);
    MonitorClient client = new HuntingMonitorClient(messenger, config, ownClock);
    cleanUps.push(client::close);
    return new Node(messenger, client);
  }
}
