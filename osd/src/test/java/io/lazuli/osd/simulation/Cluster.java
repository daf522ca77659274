package io.lazuli.osd.simulation;

import io.lazuli.protocol.report.PgState;
import io.lazuli.protocol.report.PgStats;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** All the parts of one simulated cluster. */
final class Cluster {
  final World world;
  final Scenario scenario;
  final PlantedBug bug;
  final CountingAllocator allocator = new CountingAllocator();
  final List<Machine> osds = new ArrayList<>();
  final List<Client> clients = new ArrayList<>();
  final Network network;
  final Monitor monitor;

  /** Starts the OSDs and makes the pool, not always in that order. */
  Cluster(World world, Scenario scenario, PlantedBug bug) {
    this.world = world;
    this.scenario = scenario;
    this.bug = bug;
    this.network = new Network(this);
    this.monitor = new Monitor(this);
    IntStream.range(0, scenario.osds()).forEach(id -> osds.add(new Machine(this, id)));
    osds.forEach(Machine::start);
    world.runFor(world.millis(1, 150));
    monitor.createPool();
    world.runUntil(() -> !monitor.newest().pools().isEmpty(), 10 * World.MILLIS, World.SECONDS);
    IntStream.range(0, 3).forEach(id -> clients.add(new Client(this, id)));
  }

  Machine osd(int id) {
    return osds.get(id);
  }

  /** What the primaries say that are up and have the newest map. */
  List<PgStats> stats() {
    List<PgStats> stats = new ArrayList<>();
    for (Machine osd : osds) {
      if (isCurrent(osd)) {
        stats.addAll(osd.process().shard().stats());
      }
    }
    return stats;
  }

  boolean isClean() {
    return monitor.isIdle()
        && osds.stream().allMatch(this::isCurrent)
        && stats().stream().filter(pg -> pg.is(PgState.CLEAN)).count() == monitor.pool().pgCount();
  }

  void reportAndTrim() {
    monitor.report(stats());
    monitor.trim();
  }

  String describe() {
    return stats().stream()
        .map(
            pg ->
                pg.pg()
                    + " "
                    + PgState.describe(pg.state())
                    + " "
                    + pg.up()
                    + pg.acting()
                    + " blocked by "
                    + pg.blockedBy())
        .collect(Collectors.joining("; ", monitor.newest() + ": ", ""));
  }

  private boolean isCurrent(Machine osd) {
    OsdProcess process = osd.process();
    return process != null
        && process.isResponsive()
        && process.shard().map().epoch().equals(monitor.newest().epoch())
        && process.isUp(monitor.newest());
  }
}
