package io.lazuli.osd.simulation;

import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Rule;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.map.OsdInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import io.lazuli.protocol.report.OsdAlive;
import io.lazuli.protocol.report.OsdRequest;
import io.lazuli.protocol.report.PgStats;
import io.lazuli.protocol.report.PgTempRequest;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Makes the maps. It is always right but often late, and it forgets old maps when it may. */
final class Monitor {
  private final Cluster cluster;
  private final World world;
  private final List<OsdMap> maps = new ArrayList<>();
  private final Map<PgId, Epoch> lastClean = new HashMap<>();
  private final List<Consumer<OsdMapEditor>> proposals = new ArrayList<>();
  private Epoch oldest = Epoch.FIRST;

  Monitor(Cluster cluster) {
    this.cluster = cluster;
    this.world = cluster.world;
    maps.add(OsdMap.empty(new UUID(0, 1)));
    OsdMapEditor first = newest().edit();
    for (int osd = 0; osd < cluster.scenario.osds(); osd++) {
      first.addOsd(osd, "host" + osd);
    }
    maps.add(first.build());
  }

  OsdMap newest() {
    return maps.get(maps.size() - 1);
  }

  OsdMap map(Epoch epoch) {
    return maps.get(epoch.value());
  }

  Epoch oldest() {
    return oldest;
  }

  Pool pool() {
    return newest().pool(Scenario.POOL).orElseThrow();
  }

  boolean isIdle() {
    return proposals.isEmpty();
  }

  /** Makes a change in the next map, together with whatever else comes meanwhile. */
  void propose(Consumer<OsdMapEditor> change) {
    if (proposals.isEmpty()) {
      world.after(world.latency(10, 200), this::commit);
    }
    proposals.add(change);
  }

  void createPool() {
    Scenario scenario = cluster.scenario;
    propose(
        next -> {
          Pool.Builder pool =
              Pool.replicated(Scenario.POOL, "data", scenario.size(), scenario.pgs());
          if (scenario.erasure() != null) {
            Rule.Take root =
                next.crush().rule(CrushMap.DEFAULT_RULE).orElseThrow().root().orElseThrow();
            Rule rule = Rule.erasure(1, "code", root, 0, scenario.size());
            next.crush(next.crush().edit().putRule(rule).build());
            pool = Pool.erasure(Scenario.POOL, "data", scenario.erasure(), 1, scenario.pgs());
          }
          next.putPool(pool.minSize(scenario.minSize()).build());
        });
  }

  /** Marks one run of an OSD down, which says nothing about whether it still serves. */
  void suspect(int osd, int nonce) {
    propose(
        next -> {
          if (isUpAs(osd, nonce)) {
            next.markDown(osd);
          }
        });
  }

  /** Marks one run of an OSD down that has certainly stopped. */
  void bury(int osd, int nonce) {
    propose(
        next -> {
          if (isUpAs(osd, nonce) && next.osd(osd).orElseThrow().address().nonce() == nonce) {
            next.markDead(osd);
          }
        });
  }

  /** A process that has seen all maps up to {@code seen}, and is not up in them, wants to be. */
  void boot(OsdProcess process, Epoch seen) {
    int osd = process.osd();
    propose(
        next -> {
          OsdInfo info = newest().osd(osd).orElseThrow();
          boolean isStale = info.address().nonce() == process.nonce && seen.isBefore(info.downAt());
          if (info.address().nonce() > process.nonce || isUpAs(osd, process.nonce) || isStale) {
            return;
          }
          if (info.isUp()) {
            next.markDead(osd);
          } else if (!next.osd(osd).orElseThrow().isUp()) {
            if (cluster.osd(osd).takeNewDevice(process.nonce)) {
              next.updateOsd(osd, old -> old.markedLost(newest().epoch()));
            }
            InetSocketAddress socket =
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 1 + osd);
            next.markUp(osd, EntityAddress.of(socket, process.nonce));
          }
        });
  }

  void receive(OsdRequest request) {
    propose(
        next -> {
          if (request instanceof OsdAlive alive) {
            OsdInfo info = newest().osd(alive.osd()).orElseThrow();
            if (info.isUp() && info.upFrom().equals(alive.upFrom())) {
              next.upThru(alive.osd(), alive.wanted());
            }
          } else if (request instanceof PgTempRequest wish) {
            wish.wanted().forEach((pg, osds) -> grantActing(next, wish.osd(), pg, osds));
          }
        });
  }

  void report(List<PgStats> stats) {
    stats.forEach(pg -> lastClean.merge(pg.pg(), pg.lastEpochClean(), Epoch::max));
  }

  /** Forgets all maps that it may, which is far sooner than the real monitor does. */
  void trim() {
    Epoch floor = newest().epoch();
    for (PgId pg : pool().pgs()) {
      floor = Epoch.min(floor, lastClean.getOrDefault(pg, pool().createdIn()));
    }
    for (OsdInfo osd : newest().osds()) {
      // An OSD must see the map that marked it up, and every one while it stays up.
      OsdProcess process = cluster.osd(osd.id()).process(osd.address().nonce());
      if (process != null && (osd.isUp() || process.shard().map().epoch().isBefore(osd.upFrom()))) {
        floor = Epoch.min(floor, process.shard().map().epoch());
      }
    }
    oldest = Epoch.max(oldest, floor);
  }

  private void grantActing(OsdMapEditor next, int asker, PgId pg, List<Integer> osds) {
    if (newest().placement(pg).primary() == asker && next.pool(pg.pool()).isPresent()) {
      next.pgTemp(pg, osds);
    }
  }

  private boolean isUpAs(int osd, int nonce) {
    return newest().isUp(osd) && newest().osd(osd).orElseThrow().address().nonce() == nonce;
  }

  private void commit() {
    OsdMapEditor next = newest().edit();
    List<Consumer<OsdMapEditor>> due = List.copyOf(proposals);
    proposals.clear();
    due.forEach(change -> change.accept(next));
    if (!next.isEmpty()) {
      maps.add(next.build());
      world.trace(this::describe);
      world.cue();
      cluster.osds.forEach(osd -> osd.ifRunning(OsdProcess::learnOfMaps));
      cluster.clients.forEach(Client::learnOfMaps);
    }
  }

  private String describe() {
    OsdMap map = newest();
    return map
        + " up "
        + map.osds().stream()
            .filter(OsdInfo::isUp)
            .map(osd -> osd.id() + ":" + osd.upThru())
            .toList()
        + map.pools().stream()
            .flatMap(pool -> pool.pgs().stream())
            .map(pg -> " " + pg + " " + map.placement(pg).up() + map.placement(pg).acting())
            .collect(Collectors.joining())
            .replace("" + Placement.NONE, "-");
  }
}
