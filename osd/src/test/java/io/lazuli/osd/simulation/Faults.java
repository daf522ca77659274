package io.lazuli.osd.simulation;

import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.memory.MemoryStore;
import io.lazuli.osd.scrub.Depth;
import io.lazuli.protocol.map.OsdMapEditor;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Placement;
import io.lazuli.protocol.map.Pool;
import java.util.List;

/**
 * Breaks things, several at a time. It never destroys more than the pool is meant to survive: a
 * disk rots or is replaced only while all PGs are clean.
 */
final class Faults {
  /** What can go wrong, or be changed under load. */
  enum Kind {
    CRASH,
    CRASH_ALL,
    PAUSE,
    PARTITION,
    FALSE_ALARM,
    LOST_CONNECTIONS,
    LATE_MAPS,
    OUT_OR_IN,
    SPLIT,
    RESIZE,
    FULL_DISK,
    ROTTEN_DISK,
    NEW_DISK,
    TRIMMED_MAPS
  }

  private static final long PLENTY_BYTES = 1L << 40;

  private final Cluster cluster;
  private final World world;
  private final Monitor monitor;
  private final double paceMillis;
  private int unmended;
  private boolean isStopped;

  Faults(Cluster cluster) {
    this.cluster = cluster;
    this.world = cluster.world;
    this.monitor = cluster.monitor;
    this.paceMillis = world.pick(List.of(150, 500, 1000));
  }

  void start() {
    if (!cluster.scenario.faults().isEmpty()) {
      strikeLater();
    }
  }

  /** Starts no more, and marks all OSDs in. What is broken mends by itself. */
  void stop() {
    isStopped = true;
    cluster.osds.forEach(osd -> monitor.propose(next -> next.markIn(osd.id)));
  }

  boolean areMended() {
    return unmended == 0;
  }

  /** Often just after a map or a request, when peering or a write is half done. */
  private void strikeLater() {
    Runnable soon = () -> world.after(world.millis(0, world.chance(0.5) ? 4 : 30), this::strike);
    if (world.chance(0.6)) {
      world.after(world.millis(0, paceMillis / 2), () -> world.onNextCue(soon, World.SECONDS));
    } else {
      world.after(world.millis(1, paceMillis), this::strike);
    }
  }

  private void strike() {
    if (isStopped) {
      return;
    }
    Kind kind = world.pick(cluster.scenario.faults());
    Machine victim = victim();
    world.trace(() -> "fault " + kind + " osd." + victim.id);
    if (kind == Kind.ROTTEN_DISK || kind == Kind.NEW_DISK) {
      whenClean(() -> destroy(kind, victim), 15);
      return;
    }
    if (unmended < 3) {
      disturb(kind, victim);
    }
    strikeLater();
  }

  /** Primaries are where most can go wrong. */
  private Machine victim() {
    int primary = monitor.newest().placement(world.pick(monitor.pool().pgs())).primary();
    return primary >= 0 && world.chance(0.4) ? cluster.osd(primary) : world.pick(cluster.osds);
  }

  private void disturb(Kind kind, Machine victim) {
    switch (kind) {
      case CRASH -> crash(List.of(victim));
      case CRASH_ALL -> crash(world.chance(0.3) ? cluster.osds : List.of(victim, victim()));
      case PAUSE -> victim.ifRunning(this::pause);
      case PARTITION -> partition(world.chance(0.7) ? List.of(victim) : List.of(victim, victim()));
      case FALSE_ALARM -> victim.ifRunning(process -> monitor.suspect(victim.id, process.nonce));
      case LOST_CONNECTIONS -> loseConnections(victim);
      case LATE_MAPS -> delayMaps(victim);
      case OUT_OR_IN -> monitor.propose(next -> outOrIn(next, victim.id));
      case SPLIT -> monitor.propose(this::split);
      case RESIZE -> monitor.propose(this::resize);
      case FULL_DISK -> fill(victim);
      case TRIMMED_MAPS -> cluster.reportAndTrim();
      case ROTTEN_DISK, NEW_DISK ->
          throw new IllegalArgumentException(kind + " needs a clean cluster");
    }
  }

  private void mendLater(Runnable mend) {
    unmended++;
    world.after(
        world.millis(20, world.chance(0.5) ? 400 : 2500),
        () -> {
          unmended--;
          mend.run();
        });
  }

  private void crash(List<Machine> victims) {
    for (Machine victim : victims) {
      victim.ifRunning(
          process -> {
            victim.crash();
            // A refused connection proves death; a host that is gone only falls silent.
            boolean isRefused = world.chance(0.6);
            world.after(
                world.millis(1, 300),
                isRefused
                    ? () -> monitor.bury(victim.id, process.nonce)
                    : () -> monitor.suspect(victim.id, process.nonce));
            mendLater(victim::start);
          });
    }
  }

  private void pause(OsdProcess process) {
    process.pause();
    suspectIfSilent(process);
    mendLater(process::resume);
  }

  private void partition(List<Machine> victims) {
    cluster.network.isolate(victims.stream().map(victim -> victim.id).toList());
    victims.forEach(victim -> victim.ifRunning(this::suspectIfSilent));
    world.pick(cluster.clients).holdMaps(world.millis(0, 1500));
    mendLater(() -> cluster.network.isolate(List.of()));
  }

  private void suspectIfSilent(OsdProcess process) {
    world.after(
        world.millis(1, 400),
        () -> {
          if (!process.isResponsive()) {
            monitor.suspect(process.osd(), process.nonce);
          }
        });
  }

  private void loseConnections(Machine victim) {
    for (int times = world.between(1, 6); times > 0; times--) {
      int other = world.pick(cluster.osds).id;
      Client client = world.pick(cluster.clients);
      world.after(world.millis(0, 100), () -> cluster.network.reset(victim.id, other));
      world.after(world.millis(0, 100), () -> client.resetConnection(victim.id));
    }
  }

  private void delayMaps(Machine victim) {
    victim.ifRunning(process -> process.holdMaps(world.millis(0, 1500)));
    world.pick(cluster.clients).holdMaps(world.millis(0, 1500));
  }

  private void outOrIn(OsdMapEditor next, int osd) {
    long in = cluster.osds.stream().filter(each -> next.osd(each.id).orElseThrow().isIn()).count();
    if (!next.osd(osd).orElseThrow().isIn()) {
      next.markIn(osd);
    } else if (in > cluster.scenario.size() && !isStopped) {
      next.markOut(osd);
    }
  }

  private void split(OsdMapEditor next) {
    Pool pool = next.pool(Scenario.POOL).orElseThrow();
    int count =
        pool.pgCount() < 4 && world.chance(0.6)
            ? pool.pgCount() + world.between(1, 2)
            : pool.pgCount();
    int placed = world.chance(0.5) ? count : pool.placementCount();
    next.updatePool(Scenario.POOL, changed -> changed.pgCount(count).placementCount(placed));
  }

  private void resize(OsdMapEditor next) {
    Scenario scenario = cluster.scenario;
    int size =
        scenario.erasure() == null
            ? world.between(1, Math.min(4, scenario.osds()))
            : scenario.size();
    int minSize = world.between(scenario.dataShards(), Math.min(size, scenario.dataShards() + 1));
    next.updatePool(Scenario.POOL, pool -> pool.size(size).minSize(minSize));
  }

  private void fill(Machine victim) {
    MemoryStore store = victim.store();
    store.setCapacityBytes(0);
    mendLater(() -> store.setCapacityBytes(PLENTY_BYTES));
  }

  private void whenClean(Runnable action, int patience) {
    if (isStopped) {
      return;
    }
    if (unmended == 0
        && cluster.isClean()
        && monitor.pool().size() > cluster.scenario.dataShards()) {
      action.run();
    } else if (patience > 0) {
      world.after(100 * World.MILLIS, () -> whenClean(action, patience - 1));
    } else {
      strikeLater();
    }
  }

  private void destroy(Kind kind, Machine victim) {
    List<ObjectId> stored =
        victim.store().objectIds().stream().filter(Invariants::isUserObject).toList();
    if (kind == Kind.NEW_DISK) {
      crash(List.of(victim));
      victim.wipe();
      strikeLater();
    } else if (stored.isEmpty()) {
      strikeLater();
    } else {
      ObjectId rotten = world.pick(stored);
      world.trace(() -> "osd." + victim.id + " rots " + rotten);
      victim.store().rot(rotten);
      unmended++;
      world.after(world.millis(1, 500), () -> scrubUntilSound(victim, rotten));
    }
  }

  /** Clients may have found the damage meanwhile, or have cloned it. */
  private void scrubUntilSound(Machine victim, ObjectId rotten) {
    ObjectId head = rotten.withShard(ObjectId.NO_SHARD).withSnapshot(ObjectId.HEAD);
    if (!cluster.isClean()) {
      world.after(100 * World.MILLIS, () -> scrubUntilSound(victim, rotten));
      return;
    }
    PgId pg = monitor.pool().pgOf(head.hash());
    Placement placement = monitor.newest().placement(pg);
    int position = placement.acting().indexOf(victim.id);
    if (position < 0 || (rotten.shard() >= 0 && position != rotten.shard())) {
      rotIsGone();
      return;
    }
    if (victim.store().rottenIds().stream().noneMatch(id -> id.name().equals(head.name()))) {
      rotIsGone();
      return;
    }
    OsdProcess primary = cluster.osd(placement.primary()).process();
    primary.run(() -> primary.scrubs().order(pg, Depth.DEEP));
    world.after(300 * World.MILLIS, () -> scrubUntilSound(victim, rotten));
  }

  private void rotIsGone() {
    unmended--;
    strikeLater();
  }
}
