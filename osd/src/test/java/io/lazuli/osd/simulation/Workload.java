package io.lazuli.osd.simulation;

import io.lazuli.protocol.map.pool.PoolSnapshots;
import io.lazuli.protocol.op.SnapContext;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Keeps the clients busy, several requests deep, and takes and removes snapshots in between. */
final class Workload {
  final List<Operation> history = new ArrayList<>();

  /** Newest first. */
  final List<Long> snapshots = new ArrayList<>();

  private final Cluster cluster;
  private final World world;
  private final Scenario scenario;
  private final Operations operations;
  private final double paceMillis;
  private long sequence;
  private int oldestOpen;
  private boolean wantsQuiet;

  Workload(Cluster cluster) {
    this.cluster = cluster;
    this.world = cluster.world;
    this.scenario = cluster.scenario;
    this.operations = new Operations(world, scenario);
    this.paceMillis = world.pick(List.of(20, 60, 120));
  }

  void start() {
    issueSome();
  }

  boolean hasIssuedAll() {
    return history.size() >= scenario.operations();
  }

  boolean isQuiet() {
    while (oldestOpen < history.size() && history.get(oldestOpen).isComplete()) {
      oldestOpen++;
    }
    return oldestOpen == history.size();
  }

  /** Reads every object whole, as it is and in every snapshot. */
  void readEverything() {
    for (int object = 0; object < scenario.objects(); object++) {
      submit(operations.read(history.size(), object, 0, true), cluster.clients.get(0));
      for (long snapshot : snapshots) {
        submit(operations.read(history.size(), object, snapshot, true), cluster.clients.get(0));
      }
    }
  }

  /** Bursts on one object are what overlaps its writes. */
  private void issueSome() {
    if (hasIssuedAll()) {
      return;
    }
    if (isQuiet() && wantsQuiet) {
      changeSnapshots();
    }
    int object = world.between(0, scenario.objects() - 1);
    Client client = world.pick(cluster.clients);
    for (int burst = world.pick(List.of(1, 1, 2, 4)); burst > 0 && hasRoom(); burst--) {
      submit(next(object), client);
      wantsQuiet = scenario.takesSnapshots() && world.chance(0.05);
    }
    world.after(world.millis(0.1, hasRoom() ? paceMillis : 100), this::issueSome);
  }

  private boolean hasRoom() {
    return !wantsQuiet && history.size() - oldestOpen < Scenario.WINDOW;
  }

  private Operation next(int object) {
    long snapshot = snapshots.isEmpty() ? 0 : world.pick(snapshots);
    int id = history.size();
    if (world.chance(0.35)) {
      return operations.read(id, object, world.chance(0.3) ? snapshot : 0, world.chance(0.5));
    }
    return world.chance(0.08)
        ? operations.delete(id, object)
        : operations.write(id, object, world.chance(0.06) ? snapshot : 0);
  }

  private void submit(Operation op, Client client) {
    op.context = new SnapContext(sequence, List.copyOf(snapshots));
    history.add(op);
    client.submit(op);
    if (op.kind != Operation.Kind.READ) {
      world.cue();
    }
  }

  /**
   * Only between requests, so that a snapshot holds exactly the writes that were made before it.
   */
  private void changeSnapshots() {
    wantsQuiet = false;
    if (snapshots.size() < 3 && (snapshots.isEmpty() || world.chance(0.7))) {
      // A removal uses an id up too.
      sequence += 2;
      snapshots.add(0, sequence);
      long taken = sequence;
      change(pool -> new PoolSnapshots(taken, List.of(), pool.removed()));
    } else {
      long removed = snapshots.remove(world.between(0, snapshots.size() - 1));
      change(pool -> new PoolSnapshots(pool.sequence(), List.of(), pool.removed().with(removed)));
    }
  }

  private void change(UnaryOperator<PoolSnapshots> change) {
    cluster.monitor.propose(
        next -> {
          PoolSnapshots changed = change.apply(next.pool(Scenario.POOL).orElseThrow().snapshots());
          next.updatePool(Scenario.POOL, pool -> pool.snapshots(changed));
        });
  }
}
