package io.lazuli.osd.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.protocol.encoding.Errno;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** One seed, from an empty cluster through faults under load to the checks. */
final class Simulation {
  private static final long STEP = 100 * World.MILLIS;
  private static final long LONGEST_STORM = 20 * World.SECONDS;
  private static final long LONGEST_HEALING = 60 * World.SECONDS;

  private final World world;
  private final Cluster cluster;
  private final Workload workload;

  private Simulation(World world, Scenario scenario, PlantedBug bug) {
    this.world = world;
    this.cluster = new Cluster(world, scenario, bug);
    this.workload = new Workload(cluster);
  }

  /**
   * Returns a fingerprint of all that happened.
   *
   * @throws AssertionError naming the seed, if a promise was broken or a PG threw
   */
  static long run(long seed, Scenario.PoolKind kind, PlantedBug bug) {
    World world = new World(seed);
    Scenario scenario = Scenario.choose(world, kind);
    try {
      new Simulation(world, scenario, bug).run();
      return world.fingerprint();
    } catch (RuntimeException | AssertionError e) {
      throw new AssertionError(
          "replay with -Dlazuli.simulation.first=%d -Dlazuli.simulation.seeds=1: %s%n%s"
              .formatted(seed, e, scenario),
          e);
    }
  }

  private void run() {
    Faults faults = new Faults(cluster);
    workload.start();
    faults.start();
    world.runUntil(workload::hasIssuedAll, STEP, LONGEST_STORM);
    faults.stop();
    await("all requests to be answered", () -> workload.hasIssuedAll() && workload.isQuiet());
    await("all faults to be mended", faults::areMended);
    await("all PGs to be clean", cluster::isClean);
    workload.readEverything();
    await("the last reads", workload::isQuiet);
    checkErrors();
    List<Linearizability> models = checkHistories();
    Invariants invariants = new Invariants(cluster);
    await("strays and kept data to go", () -> cluster.isClean() && invariants.nothingIsLeftOver());
    await("trimming and exact statistics", invariants::totalsAreExact);
    await("trimmed data to go", () -> cluster.isClean() && invariants.nothingIsLeftOver());
    cluster.osds.forEach(osd -> osd.store().completeReadsOn(Runnable::run));
    invariants.checkCopies(models, workload.snapshots);
    cluster.osds.forEach(Machine::crash);
    world.runFor(World.SECONDS);
    assertThat(cluster.allocator.unreleased()).as("buffers never released").isZero();
  }

  private void await(String what, BooleanSupplier condition) {
    if (!world.runUntil(condition, STEP, LONGEST_HEALING)) {
      List<Operation> open =
          workload.history.stream().filter(op -> !op.isComplete()).limit(3).toList();
      throw new AssertionError(
          "waited in vain for " + what + "; " + cluster.describe() + " " + open);
    }
  }

  /** A full disk is the only fault here that a client may be told of. */
  private void checkErrors() {
    boolean mayBeFull = cluster.scenario.faults().contains(Faults.Kind.FULL_DISK);
    for (Operation op : workload.history) {
      boolean isWrite = op.kind == Operation.Kind.WRITE;
      if (op.result < 0
          && !(op.result == Errno.ENOENT.result() && !isWrite)
          && !(op.result == Errno.ENOSPC.result() && op.kind != Operation.Kind.READ && mayBeFull)) {
        throw new AssertionError("unexpected error: " + op);
      }
    }
  }

  private List<Linearizability> checkHistories() {
    List<Linearizability> models = new ArrayList<>();
    for (int object = 0; object < cluster.scenario.objects(); object++) {
      int wanted = object;
      models.add(
          new Linearizability(
              workload.history.stream().filter(op -> op.object == wanted).toList()));
      models.get(object).check();
    }
    return models;
  }
}
