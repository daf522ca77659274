package io.lazuli.osd.daemon;

import io.lazuli.osd.clients.Clients;
import io.lazuli.osd.heartbeat.Heartbeats;
import io.lazuli.osd.loop.Shards;
import io.lazuli.osd.maps.MapStore;
import io.lazuli.osd.membership.Membership;
import io.lazuli.osd.scrub.Depth;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.report.ScrubOrder;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executor;

/**
 * Brings what the monitors say to every part of the OSD, in a safe order. On the control thread.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A shard or a task that fails stops the OSD.
final class Control {
  private final Executor thread;
  private final MonitorClient monitors;
  private final MapStore maps;
  private final Shards shards;
  private final Clients clients;
  private final Inbound inbound;
  private final Heartbeats heartbeats;
  private final Membership membership;
  private final Reporter reporter;

  /** The newest map on which every shard has acted. */
  private OsdMap applied;

  /** The newest epoch that the monitors are known to have. */
  private Epoch monitorsEpoch = new Epoch(Integer.MAX_VALUE);

  /** Set when a monitor that refused the session has failed the question for that epoch. */
  private boolean mustAskAgain;

  Control(
      Executor thread,
      MonitorClient monitors,
      MapStore maps,
      Shards shards,
      Clients clients,
      Inbound inbound,
      Heartbeats heartbeats,
      Membership membership,
      Reporter reporter) {
    this.thread = thread;
    this.monitors = monitors;
    this.maps = maps;
    this.shards = shards;
    this.clients = clients;
    this.inbound = inbound;
    this.heartbeats = heartbeats;
    this.membership = membership;
    this.reporter = reporter;
    applied = maps.newest();
  }

  /** Fetches the maps that were missed, and boots when it has them. Needs a monitor session. */
  void start() {
    heartbeats.onMap(applied);
    subscribe();
    askForNewestEpoch();
  }

  private void askForNewestEpoch() {
    monitors
        .version(Subscribe.OSDMAP)
        .whenComplete(
            (version, failure) ->
                thread.execute(
                    () -> {
                      mustAskAgain = version == null;
                      if (version != null) {
                        monitorsEpoch = new Epoch(Math.toIntExact(version.newest()));
                        onApplied(applied);
                      }
                    }));
  }

  void onMonitorSession() {
    membership.tick();
    reporter.reportAllSoon();
  }

  void onWholeReportWanted() {
    reporter.reportAllSoon();
  }

  void onMaps(OsdMapMessage message) {
    List<OsdMap> fresh = maps.append(message);
    if (fresh.isEmpty()) {
      return;
    }
    OsdMap newest = maps.newest();
    Epoch oldest = maps.oldest();
    // Admission goes first, so that nobody whom a map fences gets past a PG that has that map.
    shards.learnPools(fresh);
    clients.onMap(newest);
    shards
        .onMaps(fresh, oldest)
        .thenRun(
            () ->
                thread.execute(
                    () -> {
                      maps.trim(oldest);
                      onApplied(newest);
                      if (newest.epoch().isBefore(message.newest())) {
                        subscribe();
                      }
                    }));
    inbound.onMap();
    heartbeats.onMap(newest);
    monitors.delivered(Subscribe.OSDMAP, newest.epoch().value());
  }

  void onScrubOrder(ScrubOrder order) {
    Depth depth = order.repair() ? Depth.REPAIR : order.deep() ? Depth.DEEP : Depth.SHALLOW;
    for (PgId pg : order.pgs()) {
      shards.tell(pg, shard -> shard.scrubs().order(pg, depth));
    }
    reporter.expectChanges();
  }

  void fastTick() {
    inbound.tick();
    reporter.tick();
  }

  void slowTick(Duration heartbeatGrace) {
    if (mustAskAgain) {
      mustAskAgain = false;
      askForNewestEpoch();
    }
    heartbeats.tick(heartbeatGrace);
    membership.tick();
  }

  private void onApplied(OsdMap map) {
    applied = map;
    membership.onMap(map, map.epoch().isAtLeast(monitorsEpoch));
    reporter.onMap(map);
  }

  private void subscribe() {
    monitors.subscribe(Subscribe.OSDMAP, maps.newest().epoch().next().value(), false);
  }
}
