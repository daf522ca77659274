package io.lazuli.rados.internal;

import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.protocol.manager.ManagerMap;
import io.lazuli.protocol.manager.ServiceOpen;
import io.lazuli.protocol.manager.ServiceReport;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageTypes;
import io.lazuli.protocol.messenger.Connection;
import io.lazuli.protocol.messenger.Dispatcher;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.messenger.Peer;
import io.lazuli.protocol.monclient.MonitorClient;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Keeps this client registered as a service's daemon, with whichever manager is active. */
public final class ServiceRegistration {
  private static final long REPORT_SECONDS = 5;

  private final Messenger messenger;
  private final MonitorClient monitors;
  private EntityAddress manager = EntityAddress.NONE;
  private @Nullable Connection connection;
  private @Nullable ServiceOpen daemon;

  ServiceRegistration(Messenger messenger, MonitorClient monitors) {
    this.messenger = messenger;
    this.monitors = monitors;
    monitors.on(ManagerMap.TYPE, this::managerIs);
  }

  public synchronized void register(String service, String name, Map<String, String> metadata) {
    if (daemon != null) {
      throw new IllegalStateException("this connection is registered already");
    }
    if (service.isEmpty() || name.isEmpty()) {
      throw new IllegalArgumentException("a service and its daemon both need a name");
    }
    daemon = new ServiceOpen(name, service, Map.copyOf(metadata), Map.of());
    monitors.subscribe(ManagerMap.SUBSCRIPTION, 0, false);
    // The timer ends with the messenger.
    var unused =
        messenger
            .scheduler()
            .scheduleWithFixedDelay(this::report, REPORT_SECONDS, REPORT_SECONDS, TimeUnit.SECONDS);
  }

  public synchronized void setStatus(Map<String, String> status) {
    if (daemon == null) {
      throw new IllegalStateException("this connection is not registered as a service");
    }
    daemon =
        new ServiceOpen(daemon.name(), daemon.service(), daemon.metadata(), Map.copyOf(status));
    report();
  }

  private synchronized void managerIs(ManagerMap map) {
    if (!map.address().equals(manager)) {
      manager = map.address();
      if (connection != null) {
        connection.close();
      }
      report();
    }
  }

  private synchronized void report() {
    ServiceOpen self = daemon;
    if (self == null || manager.equals(EntityAddress.NONE)) {
      return;
    }
    if (connection == null || !connection.isOpen()) {
      connection = messenger.connect(EntityType.MGR, manager, monitors.authenticator(), new Deaf());
      connection.send(self);
    }
    connection.send(new ServiceReport(self.name(), self.service(), Optional.of(self.status())));
  }

  /** All that a manager says concerns performance counters, of which there are none. */
  private static final class Deaf implements Dispatcher {
    @Override
    public MessageTypes messageTypes(Peer peer) {
      return MessageTypes.of();
    }

    @Override
    public void received(Connection connection, Message message) {
      message.release();
    }
  }
}
